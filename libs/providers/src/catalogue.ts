import type { Adapter } from './adapter';
import { chainalysis } from './chainalysis';
import { complyadvantage } from './complyadvantage';
import { elliptic } from './elliptic';
import { onfido } from './onfido';
import { opensanctions } from './opensanctions';
import { sumsub } from './sumsub';
import { trm } from './trm';
import type { IdentityVendor, NameVendor, WalletVendor } from './types';

export interface VendorOfKind {
  names: NameVendor;
  identity: IdentityVendor;
  wallets: WalletVendor;
}
export type VendorKind = keyof VendorOfKind;

const BY_KIND = {
  names: { opensanctions, complyadvantage },
  identity: { sumsub, onfido },
  wallets: { chainalysis, trm, elliptic },
} satisfies { [Kind in VendorKind]: Record<string, Adapter<VendorOfKind[Kind]>> };

export type VendorName<Kind extends VendorKind = VendorKind> = {
  [Each in VendorKind]: keyof (typeof BY_KIND)[Each] & string;
}[Kind];

export const ADAPTERS = { ...BY_KIND.names, ...BY_KIND.identity, ...BY_KIND.wallets };
export const VENDOR_KINDS = Object.keys(BY_KIND) as VendorKind[];
export const VENDOR_NAMES = Object.keys(ADAPTERS) as VendorName[];

export function vendorsOf<Kind extends VendorKind>(kind: Kind): VendorName<Kind>[] {
  return Object.keys(BY_KIND[kind]) as VendorName<Kind>[];
}

export function kindOf(vendor: VendorName): VendorKind {
  return VENDOR_KINDS.find((kind) => vendor in BY_KIND[kind]) as VendorKind;
}

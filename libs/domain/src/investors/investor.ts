import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { notFound, tagOf } from '../common';
import { sql } from '../database';

/** Lost wallets are not counted. */
export const MAX_WALLETS = 10;
export const MAX_KYC_LEVEL = 3;
export const INVESTOR_TYPES = ['person', 'organization'] as const;
export type InvestorType = (typeof INVESTOR_TYPES)[number];

export interface InvestorFacts {
  name: string | null;
  type: InvestorType | null;
  country: string | null;
  kycLevel: number;
  /** Unix seconds. */
  kycExpiresAt: number | null;
  accredited: boolean;
}

export const NO_FACTS: InvestorFacts = {
  name: null,
  type: null,
  country: null,
  kycLevel: 0,
  kycExpiresAt: null,
  accredited: false,
};

export interface LinkedWallet {
  address: string;
  position: number;
  /** By a block of its own. */
  blocked: boolean;
  /** Set on a lost wallet. */
  replacedBy: string | null;
  unlinking: boolean;
}

export interface StoredInvestor extends InvestorFacts {
  /** The opaque number that the chain knows. */
  id: string;
  ref: string;
  blocked: boolean;
  lists: string[];
  wallets: LinkedWallet[];
  createdAt: Date;
  updatedAt: Date;
}

export const INVESTOR_COLUMNS = `id, ref, name, type, country, kyc_level as "kycLevel",
  extract(epoch from kyc_expires_at)::float8 as "kycExpiresAt", accredited, blocked, lists,
  created_at as "createdAt", updated_at as "updatedAt",
  (select coalesce(json_agg(json_build_object(
      'address', address, 'position', position, 'blocked', wallet.blocked, 'replacedBy', replaced_by,
      'unlinking', unlinking) order by recovery_order nulls first, position, address), '[]')
   from wallet where investor_id = investor.id) as wallets`;

/** Those of the references that exist. */
export async function readInvestors(
  manager: EntityManager,
  issuerId: string,
  refs: string[],
): Promise<Map<string, StoredInvestor>> {
  const rows = await sql<StoredInvestor>(
    manager,
    `select ${INVESTOR_COLUMNS} from investor where issuer_id = $1 and ref = any($2)`,
    [issuerId, refs],
  );
  return new Map(rows.map((investor) => [investor.ref, investor]));
}

export async function findInvestor(manager: EntityManager, issuerId: string, ref: string): Promise<StoredInvestor> {
  const investor = (await readInvestors(manager, issuerId, [ref])).get(ref);
  if (!investor) throw notFound('investor', ref);
  return investor;
}

export function isLost(wallet: LinkedWallet): boolean {
  return wallet.replacedBy !== null;
}

export interface InvestorView extends Omit<StoredInvestor, 'id' | 'kycExpiresAt' | 'wallets'> {
  kycExpiresAt: string | null;
  /** Lost wallets come last. */
  wallets: string[];
  blockedWallets: string[];
  lostWallets: string[];
  unlinkingWallets: string[];
}

export function timeOrNull(seconds: number | null): string | null {
  return seconds === null ? null : formatTime(seconds);
}

export function investorView(investor: StoredInvestor): InvestorView {
  const { ref, name, type, country, kycLevel, accredited, blocked, lists, createdAt, updatedAt } = investor;
  const addresses = (test: (wallet: LinkedWallet) => boolean): string[] =>
    investor.wallets.filter(test).map(({ address }) => address);
  return {
    ref,
    name,
    type,
    wallets: addresses((wallet) => !wallet.unlinking),
    country,
    kycLevel,
    kycExpiresAt: timeOrNull(investor.kycExpiresAt),
    accredited,
    lists,
    blocked,
    blockedWallets: addresses((wallet) => wallet.blocked || isLost(wallet)),
    lostWallets: addresses(isLost),
    unlinkingWallets: addresses((wallet) => wallet.unlinking),
    createdAt,
    updatedAt,
  };
}

export async function readInvestorView(manager: EntityManager, issuerId: string, ref: string): Promise<InvestorView> {
  return investorView(await findInvestor(manager, issuerId, ref));
}

/** The worker ends an unlinking by itself, which is no edit that anyone could overwrite. */
export async function readInvestorTag(
  manager: EntityManager,
  issuerId: string,
  { ref }: { ref: string },
): Promise<string | null> {
  const investor = (await readInvestors(manager, issuerId, [ref])).get(ref);
  if (!investor) return null;
  return tagOf(investorView({ ...investor, wallets: investor.wallets.filter(({ unlinking }) => !unlinking) }));
}

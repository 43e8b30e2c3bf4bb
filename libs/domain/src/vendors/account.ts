import { kindOf, type VendorErrorCode, type VendorKind, type VendorName, vendorsOf } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';

export const VENDOR_STATUSES = ['disabled', 'untried', 'up', 'failing'] as const;
export const MAX_WEIGHT = 1000;
export const DEFAULT_WEIGHTS: Partial<Record<VendorName, number>> = { chainalysis: 40, trm: 35, elliptic: 25 };

export interface VendorFailure {
  code: VendorErrorCode;
  message: string;
}

/** An account as its issuer sees it. */
export interface AccountView {
  vendor: VendorName;
  kind: VendorKind;
  enabled: boolean;
  baseUrl: string;
  options: object;
  weight: number | null;
  configuredAt: Date;
  status: (typeof VENDOR_STATUSES)[number];
  lastSuccessAt: Date | null;
  lastFailureAt: Date | null;
  lastError: VendorFailure | null;
  failuresInARow: number;
  circuitOpenUntil: Date | null;
  webhookPath: string | null;
}

/** An account as it is called. */
export interface VendorAccount<Kind extends VendorKind = VendorKind> {
  id: string;
  issuerId: string;
  vendor: VendorName<Kind>;
  baseUrl: string;
  sealedCredentials: Buffer;
  options: object;
  weight: number | null;
}

export function vendorSubject(vendor: VendorName): string {
  return `vendor:${vendor}`;
}

/** Sealed with this, credentials open neither for another issuer or vendor nor for another URL. */
export function sealingContext(account: Pick<VendorAccount, 'issuerId' | 'vendor' | 'baseUrl'>): string {
  return `${vendorSubject(account.vendor)} ${account.issuerId} ${account.baseUrl}`;
}

export async function readAccountViews(manager: EntityManager, issuerId: string): Promise<AccountView[]> {
  const rows = await sql<Omit<AccountView, 'kind' | 'webhookPath'>>(
    manager,
    `select vendor, enabled, base_url as "baseUrl", options, weight, configured_at as "configuredAt",
       case when not enabled then 'disabled' when failures_in_a_row > 0 or circuit_open_until > now() then 'failing'
         when last_success_at is null then 'untried' else 'up' end as status,
       last_success_at as "lastSuccessAt", last_failure_at as "lastFailureAt", last_error as "lastError",
       failures_in_a_row as "failuresInARow",
       case when circuit_open_until > now() then circuit_open_until end as "circuitOpenUntil"
     from vendor_account where issuer_id = $1 order by vendor`,
    [issuerId],
  );
  return rows.map((row) => {
    const kind = kindOf(row.vendor);
    return { ...row, kind, webhookPath: kind === 'identity' ? `/v1/vendor-webhooks/${issuerId}/${row.vendor}` : null };
  });
}

export async function findAccountView(
  manager: EntityManager,
  issuerId: string,
  vendor: VendorName,
): Promise<AccountView> {
  const view = (await readAccountViews(manager, issuerId)).find((each) => each.vendor === vendor);
  if (!view) throw notFound('vendor', vendor);
  return view;
}

export function enabledAccounts<Kind extends VendorKind>(
  manager: EntityManager,
  issuerId: string,
  kind: Kind,
): Promise<VendorAccount<Kind>[]> {
  return sql(
    manager,
    `select id, issuer_id as "issuerId", vendor, base_url as "baseUrl", sealed_credentials as "sealedCredentials",
       options, weight
     from vendor_account where issuer_id = $1 and vendor = any($2) and enabled order by array_position($2, vendor)`,
    [issuerId, vendorsOf(kind)],
  );
}

/** With two, nothing would say where an applicant goes. */
export async function requireOneIdentityVendor(manager: EntityManager, issuerId: string): Promise<void> {
  const names = (await enabledAccounts(manager, issuerId, 'identity')).map(({ vendor }) => vendor);
  if (names.length < 2) return;
  throw conflict(
    'too-many-identity-vendors',
    `Only one of ${names.join(' and ')} may be enabled. Disable the other first.`,
  );
}

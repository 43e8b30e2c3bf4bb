// What has happened since the last scan, from which the start of a breach is worked out.

import type { Claim, GroupFacts, Policy } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { readInPages, sql } from '../database';
import type { Activations } from '../policies';
import type { TokenRef } from '../tokens';

/** Where the last scan left off. */
export interface Mark {
  auditId: string;
  block: string;
  activationId: string | null;
  at: number;
}

export interface AuditedChange {
  kind: 'audit';
  at: number;
  action: string;
  subject: string;
  details: Partial<Pick<Claim, 'topic' | 'attester'>> & {
    before?: Partial<Omit<GroupFacts, 'lists'> & { kycLevel: number; kycExpiresAt: string | null }>;
    linked?: string[];
    list?: string;
    lost?: string;
    token?: string | null;
    expiresAt?: string | null;
    previousExpiresAt?: string | null;
  };
}

/** One wallet's side of a transfer. */
export interface Leg {
  kind: 'leg';
  at: number;
  wallet: string;
  gain: string;
}

export interface PolicyChange {
  kind: 'policy';
  at: number;
  before: Policy | null;
}

export interface SupplyChange {
  kind: 'supply';
  at: number;
  issued: string;
}

export type Step = AuditedChange | Leg | PolicyChange | SupplyChange;

/** Newest first, as all steps are. */
export async function readPolicyChanges(
  manager: EntityManager,
  activations: Activations,
  token: TokenRef,
  mark: Mark,
): Promise<PolicyChange[]> {
  const rows = await sql<{ at: number; previous: string | null }>(
    manager,
    `select at, previous from (
       select id, extract(epoch from created_at)::float8 as at, lag(id) over (order by id) as previous
       from policy_activation where token_id = $1 and not failed) activation
     where id > coalesce($2::bigint, 0) order by id desc`,
    [token.id, mark.activationId],
  );
  const changes: PolicyChange[] = [];
  for (const { at, previous } of rows) {
    try {
      const before = previous === null ? null : (await activations.load(manager, previous)).policy;
      changes.push({ kind: 'policy', at, before });
    } catch (error) {
      // A version whose module has gone judges nobody.
      if (!(error instanceof DomainError)) throw error;
      changes.push({ kind: 'policy', at, before: null });
    }
  }
  return changes;
}

const ISSUED = `case kind when 'mint' then amount when 'burn' then -amount else 0 end`;

/** By the second, which is as exact as a breach's start is told. */
export function readSupplyChanges(manager: EntityManager, token: TokenRef, mark: Mark): Promise<SupplyChange[]> {
  return sql<SupplyChange>(
    manager,
    `select 'supply' as kind, time::float8 as at, sum(${ISSUED})::text as issued from transfer
     where token_id = $1 and block_number > $2 and kind in ('mint', 'burn') group by time order by time desc`,
    [token.id, mark.block],
  );
}

const keyOfWallet = (address: string): string => `coalesce(
  (select 'i' || ref from wallet join investor on investor.id = wallet.investor_id
   where wallet.issuer_id = $1 and wallet.address = ${address}), 'w' || ${address})`;

const AUDITED = `
  select 'audit' as kind, extract(epoch from at)::float8 as at, action, subject, details,
    case when subject like 'investor:%' then 'i' || substr(subject, 10) else ${keyOfWallet('substr(subject, 8)')} end as key
  from audit_entry
  where issuer_id = $1 and id > $2 and (subject = any($3) or action in ('wallet.blocked', 'wallet.unblocked'))
  order by id desc`;

const LEGS = `
  select 'leg' as kind, time::float8 as at, leg.address as wallet, leg.gain::text
  from transfer, lateral (values (receiver, amount::numeric), (sender, -amount)) as leg (address, gain)
  where token_id = $1 and block_number > $2 and leg.address = any($3) and sender is distinct from receiver
  order by block_number desc, log_index desc`;

/** The steps of each of these holders, by key. `wallets` gives the key of every wallet that is theirs. */
export async function readOwnSteps(
  manager: EntityManager,
  token: TokenRef,
  mark: Mark,
  wallets: Map<string, { key: string }>,
): Promise<Map<string, Step[]>> {
  const steps = new Map<string, Step[]>();
  for (const { key } of wallets.values()) steps.set(key, []);
  const subjects = [...steps.keys()].filter((key) => key.startsWith('i')).map((key) => `investor:${key.slice(1)}`);
  const audited = readInPages<AuditedChange & { key: string }>(manager, AUDITED, [
    token.issuerId,
    mark.auditId,
    subjects,
  ]);
  for await (const page of audited) for (const step of page) steps.get(step.key)?.push(step);
  for await (const page of readInPages<Leg>(manager, LEGS, [token.id, mark.block, [...wallets.keys()]])) {
    for (const step of page) steps.get(wallets.get(step.wallet)?.key ?? '')?.push(step);
  }
  return steps;
}

export interface OwnWallet {
  key: string;
  address: string;
  /** The reasons for which it is blocked now. */
  blocks: ('investor' | 'wallet' | 'lost')[];
}

/** All wallets of these holders, the empty ones too, by address. */
export async function readOwnWallets(
  manager: EntityManager,
  token: TokenRef,
  holders: { key: string; investorId: string | null }[],
): Promise<Map<string, OwnWallet>> {
  const investors = holders.flatMap(({ investorId }) => investorId ?? []);
  const alone = holders.filter(({ investorId }) => investorId === null).map(({ key }) => key.slice(1));
  const wallets = new Map(
    alone.map((address): [string, OwnWallet] => [address, { key: `w${address}`, address, blocks: [] }]),
  );
  const pages = readInPages<OwnWallet>(
    manager,
    `select coalesce('i' || ref, 'w' || address) as key, address, array_remove(array[
       case when investor.blocked then 'investor' end, case when wallet.blocked then 'wallet' end,
       case when replaced_by is not null then 'lost' end], null) as blocks
     from wallet left join investor on investor.id = investor_id
     where wallet.issuer_id = $1 and (investor_id = any($2) or address = any($3))`,
    [token.issuerId, investors, alone],
  );
  for await (const page of pages) for (const wallet of page) wallets.set(wallet.address, wallet);
  return wallets;
}

/** When the last change of a balance or of a group's facts came since the mark, and whether it was the only one. */
export async function readLastGroupChange(
  manager: EntityManager,
  token: TokenRef,
  mark: Mark,
): Promise<{ at: number; only: boolean } | undefined> {
  const [row] = await sql<{ at: number | null; only: boolean }>(
    manager,
    `select max(at) as at, floor(min(at)) = floor(max(at)) as "only" from (
       select time::float8 as at from transfer where token_id = $1 and block_number > $2
       union all
       select extract(epoch from at)::float8 from audit_entry
       where issuer_id = $3 and id > $4 and subject like 'investor:%' and (action like 'allowlist.%'
         or details -> 'changed' ?| array['country', 'accredited'] or details -> 'linked' <> '[]')) changes`,
    [token.id, mark.block, token.issuerId, mark.auditId],
  );
  return row && row.at !== null ? { at: row.at, only: row.only } : undefined;
}

import { proofIn, type Share } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Distribution } from './distribution';

export const SHARE_STATUSES = ['due', 'paid', 'held-back', 'refused', 'lapsed', 'excluded', 'nothing-due'] as const;
export type ShareStatus = (typeof SHARE_STATUSES)[number];

/** Amounts are base units. */
export interface ShareRow {
  position: number;
  wallet: string;
  investorId: string | null;
  balance: string;
  gross: string;
  taxRate: string;
  tax: string;
  net: string;
  status: ShareStatus;
  /** Who was paid, or would be now. */
  payee: string | null;
  transactionHash: string | null;
}

function blockedOnChain(wallet: string): string {
  return `exists (select from chain_fact
    where scope = $3 and kind = 'record' and subject = ${wallet} and (value -> 'blocked')::boolean)`;
}

/**
 * Whom `Payees.sol` pays once the chain has caught up with what was accepted, or no row while either holds the share
 * back. `last` is the end of the wallet's line of replacements.
 */
const PAYEE = `
  with recursive line as (
    select share.wallet as address, 0 as depth
    union all
    select (select replaced_by from wallet where issuer_id = $1 and address = line.address
              and (share.investor_id is null or investor_id = share.investor_id)), depth + 1
    from line where line.address is not null)
  select case when share.investor_id is null or link.investor_id = share.investor_id and not link.unlinking
      then last.address
      else (select address from wallet own where investor_id = share.investor_id and replaced_by is null
              and not unlinking and not blocked and not ${blockedOnChain('own.address')} order by position, address limit 1)
    end as address
  from (select address from line where address is not null order by depth desc limit 1) last
  left join lateral (select * from wallet where issuer_id = $1 and address = last.address offset 0) link on true
  where link.blocked is not true and link.replaced_by is null and not ${blockedOnChain('last.address')}
    and not exists (select from investor where id in (share.investor_id, link.investor_id) and blocked)`;

function factOf(kind: string): string {
  return `select value from chain_fact
    where scope = $2 and kind = '${kind}' and subject = $4::uuid::text and key = share.position offset 0`;
}

/**
 * Every `ShareRow` of a distribution, and `refusedIn`. Its parameters are `shareValues`. A payee whom the registry does
 * not know as the investor's yet is held back, as the contract would.
 */
export const SHARES = `
  select share.position, share.wallet, share.investor_id as "investorId", balance, gross, tax_rate as "taxRate", tax,
    gross - tax as net,
    case when excluded then 'excluded' when gross = tax then 'nothing-due' when payment.value is not null then 'paid'
      when $5 then 'lapsed' when payee.address is null then 'held-back' when refusal.value is not null then 'refused'
      else 'due' end as status,
    coalesce(payment.value ->> 'payee', payee.address) as payee, payment.value ->> 'transactionHash' as "transactionHash",
    (refusal.value ->> 'block')::bigint as "refusedIn"
  from distribution_share share
  left join lateral (${factOf('distribution.payment')}) payment on true
  left join lateral (${factOf('distribution.refusal')}) refusal on true
  left join lateral (select address from (${PAYEE} and payment.value is null and gross > tax and not $5 offset 0) wanted
    where share.investor_id is null or share.investor_id::text = (select value ->> 'investor' from chain_fact
      where scope = $3 and kind = 'record' and subject = wanted.address) offset 0) payee on true
  where distribution_id = $4::uuid`;

export function shareValues({ id, token, steps, now, expiresAt, cancelRequested }: Distribution): unknown[] {
  const ended = steps.closed !== undefined || now >= expiresAt || (cancelRequested && !steps.paying);
  return [token.issuerId, token.id, token.registryId, id, ended];
}

/** Those of the shares at these positions that the worker may push now. */
export function readPushable(
  manager: EntityManager,
  distribution: Distribution,
  positions: number[],
): Promise<(ShareRow & { payee: string })[]> {
  return sql(
    manager,
    `select * from (${SHARES}) shares
     where position = any($7) and (status = 'due' or status = 'refused' and "refusedIn" <= $6) order by position`,
    [...shareValues(distribution), distribution.refusalsAfter, positions],
  );
}

/** Adds to each row what the contract needs to pay it. The proofs are read from the stored pages. */
export async function withProofs<Row extends ShareRow>(
  manager: EntityManager,
  id: string,
  rows: Row[],
): Promise<(Row & { share: Share; proof: string[] })[]> {
  const pages = await sql<{ first: number; nodes: Buffer; proof: string[] }>(
    manager,
    `select first_position as first, nodes, proof from distribution_page
     where distribution_id = $1 and first_position in (
       select (select max(first_position) from distribution_page where distribution_id = $1 and first_position <= wanted)
       from unnest($2::integer[]) as wanted)
     order by first_position desc`,
    [id, rows.map(({ position }) => position)],
  );
  return rows.map((row) => {
    const { position: index, investorId, wallet, net: amount } = row;
    const page = pages.find(({ first }) => first <= index);
    if (!page) throw new Error(`The tree of the distribution ${id} has no share ${index}.`);
    const proof = [...proofIn(page.nodes, index - page.first), ...page.proof];
    return { ...row, share: { index, investor: investorId ?? '0', wallet, amount }, proof };
  });
}

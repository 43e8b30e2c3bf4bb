// Transfers of a watched token that its policy would have refused. Unlike a holder's breach, one never ends.

import { formatAmount, formatTime, type Reason } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { publishEvents } from '../events';
import type { ViolationView } from './violation';

export interface RefusedRow {
  sender: string | null;
  receiver: string | null;
  amount: string;
  block: number;
  logIndex: number;
  time: number;
  transactionHash: string;
  reasons: Reason[];
}

export type StoredRefusal = RefusedRow & { policyVersion: number; fromRef?: string | null; toRef?: string | null };

export interface RefusedTransferView extends Omit<ViolationView, 'kind'> {
  kind: 'transfer';
  operation: 'transfer' | 'mint';
  from: string | null;
  to: string | null;
  /** Whose the wallets are today. Events leave them out. */
  fromRef?: string | null;
  toRef?: string | null;
  amount: string;
  block: number;
  logIndex: number;
  transactionHash: string;
  policyVersion: number;
}

/** A `StoredRefusal`, from the row `refused`. */
export const REFUSAL_JSON = `jsonb_build_object('sender', sender, 'receiver', receiver, 'amount', refused.amount::text,
  'block', block_number, 'logIndex', log_index, 'time', time, 'transactionHash', transaction_hash,
  'policyVersion', policy_version, 'reasons', reasons)`;

export function refusalView(refusal: StoredRefusal, decimals: number): RefusedTransferView {
  const { sender, receiver, amount, time, reasons, ...rest } = refusal;
  const since = formatTime(time);
  return {
    kind: 'transfer',
    ref: null,
    balance: null,
    since,
    reasons: reasons.map((reason) => ({ ...reason, since, sinceExact: true })),
    operation: sender === null ? 'mint' : 'transfer',
    from: sender,
    to: receiver,
    amount: formatAmount(BigInt(amount), decimals),
    ...rest,
  };
}

/** After a reindex they are found a second time, and stay as they were. */
export async function storeRefusals(
  manager: EntityManager,
  tokenId: string,
  version: number,
  refused: RefusedRow[],
): Promise<void> {
  if (refused.length === 0) return;
  await sql(
    manager,
    `insert into refused_transfer
       (token_id, policy_version, key, block_number, log_index, time, transaction_hash, sender, receiver, amount, reasons)
     select $1, $2, 't' || lpad(block::text, 16, '0') || lpad("logIndex"::text, 10, '0'), given.*
     from jsonb_to_recordset($3) as given(block bigint, "logIndex" integer, time bigint, "transactionHash" text,
       sender text, receiver text, amount numeric, reasons jsonb)
     on conflict do nothing`,
    [tokenId, version, JSON.stringify(refused)],
  );
}

interface Told {
  issuerId: string;
  symbol: string;
  decimals: number;
  refusal: StoredRefusal;
}

const TOLD = `issuer_id as "issuerId", symbol, decimals, ${REFUSAL_JSON} as refusal`;

async function tell(manager: EntityManager, action: string, told: Told[]): Promise<void> {
  for (const issuerId of new Set(told.map((it) => it.issuerId))) {
    const events = told
      .filter((it) => it.issuerId === issuerId)
      .map(({ symbol, decimals, refusal }) => ({
        action,
        subject: `token:${symbol}`,
        details: { token: symbol, ...refusalView(refusal, decimals) },
      }));
    await publishEvents(manager, { issuerId }, events);
  }
}

/** Publishes those whose blocks have their confirmations, and tells whether others still wait for them. */
export function announceRefusals(manager: EntityManager, network: string, finalBlock: number): Promise<boolean> {
  return manager.transaction(async (transaction) => {
    const unannounced = 'token.id = token_id and network = $1 and not announced';
    const told = await sql<Told>(
      transaction,
      `with told as (
         update refused_transfer refused set announced = true from token where ${unannounced} and block_number <= $2
         returning key, ${TOLD})
       select * from told order by key`,
      [network, finalBlock],
    );
    await tell(transaction, 'violation.opened', told);
    return (
      (await sql(transaction, `select from refused_transfer, token where ${unannounced} limit 1`, [network])).length > 0
    );
  });
}

/** Drops those of the blocks that a reorg took away. Whoever has heard of one is told that it never happened. */
export async function retractRefusals(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  const told = await sql<Told>(
    manager,
    `with dropped as (
       delete from refused_transfer refused using token where token.id = token_id and network = $1 and block_number > $2
       returning key, announced, ${TOLD})
     select * from dropped where announced order by key`,
    [network, ancestor],
  );
  await tell(manager, 'violation.retracted', told);
}

/** For an erasure. The transfer and the codes of its reasons stay, but a message can tell an investor's facts. */
export async function eraseRefusalMessages(manager: EntityManager, issuerId: string, wallets: string[]): Promise<void> {
  await sql(
    manager,
    `update refused_transfer
     set reasons = (select jsonb_agg(reason || '{"message": "Erased."}') from jsonb_array_elements(reasons) reason)
     where token_id in (select id from token where issuer_id = $1) and (sender = any($2) or receiver = any($2))`,
    [issuerId, wallets],
  );
}

import type { EntityManager } from 'typeorm';
import type { AuditRecord } from '../audit';
import { sql } from '../database';
import { withdrawnSql } from './batches';
import { type DepositRegistry, depositSubject } from './deposit-registry';

export interface Stock {
  assigned: number;
  /** Can be given out now. */
  available: number;
  /** In a batch that can still be challenged. */
  challengeable: number;
}

export async function stockOf(manager: EntityManager, { registryId, id, now }: DepositRegistry): Promise<Stock> {
  const [row] = await sql<{ total: number; open: number; assigned: number }>(
    manager,
    `select coalesce(sum(size), 0)::float8 as total,
       coalesce(sum(size) filter (where "unlocksAt" >= $3), 0)::float8 as open,
       (select coalesce(max(key), 0)::float8 from chain_fact
        where scope = $1 and kind = 'deposit.assignment' and subject = $2) as assigned
     from chain_fact batch, jsonb_to_record(value) as fields(size integer, "unlocksAt" bigint)
     where scope = $1 and kind = 'deposit.batch' and subject = $2 and not ${withdrawnSql('batch')}`,
    [registryId, id, now],
  );
  const { total = 0, open = 0, assigned = 0 } = row ?? {};
  return { assigned, available: total - open - assigned, challengeable: open };
}

/** A batch that can still be challenged counts as stock: there is nothing more for the issuer to do about it. */
export function shortageOf({ available, challengeable }: Stock, warnBelow: number): DepositRegistry['warned'] {
  const left = available + challengeable;
  if (left === 0) return 'exhausted';
  return left < warnBelow ? 'low' : null;
}

/** The indexer must not wait for a write of the API's. That write reviews the stock itself. */
export async function noteWarning(
  manager: EntityManager,
  { id }: DepositRegistry,
  warned: DepositRegistry['warned'],
): Promise<boolean> {
  const noted = await sql(
    manager,
    `update deposit_registry set warned = $2
     where id = (select id from deposit_registry where id = $1 for no key update skip locked) returning 1`,
    [id, warned],
  );
  return noted.length > 0;
}

/** Notes how short a registry is. Gives an entry for the audit log, and so for webhooks, each time that gets worse. */
export async function reviewStock(manager: EntityManager, deposit: DepositRegistry): Promise<AuditRecord[]> {
  const { warnBelow, warned } = deposit;
  const stock = await stockOf(manager, deposit);
  const shortage = shortageOf(stock, warnBelow);
  if (shortage === warned || !(await noteWarning(manager, deposit, shortage)) || shortage === null) return [];
  // Whoever listens only for the first must hear of a registry that went from enough to none in one step.
  const steps = shortage === 'exhausted' && warned === null ? ['low', shortage] : [shortage];
  const details = { ...stock, warnBelow };
  return steps.map((step) => ({ action: `deposit-registry.${step}`, subject: depositSubject(deposit), details }));
}

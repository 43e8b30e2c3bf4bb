import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { type DepositRegistry, PLACES } from './deposit-registry';

export const BATCH_STATUSES = ['pending', 'open', 'withdrawing', 'withdrawn', 'usable', 'failed'] as const;

export interface BatchView {
  id: string;
  depositRegistry: string;
  /** Null until it is on chain, and so are the time and the hash. */
  number: number | null;
  size: number;
  status: (typeof BATCH_STATUSES)[number];
  challengeableUntil: string | null;
  transactionHash: string | null;
}

type Site = Pick<DepositRegistry, 'id' | 'name' | 'registryId' | 'now'>;

/** Sorts a batch that is still on its way before all those on chain. */
export const NOT_NUMBERED = PLACES;

/** SQL for a deposit registry's work of one kind that the ledger does not show yet. */
const openTasks = (kind: string): string =>
  `chain_task where registry_id = $1 and kind = '${kind}' and subject = $2 and status in ('pending', 'submitted')`;

/** SQL that is true of a `deposit.batch` fact, by its alias, whose batch was withdrawn. */
export const withdrawnSql = (batch: string): string => `exists (select from chain_fact
  where scope = ${batch}.scope and kind = 'deposit.withdrawn' and subject = ${batch}.subject and key = ${batch}.key)`;

/** Newest first. */
export async function readBatches(
  manager: EntityManager,
  { id, name, registryId, now }: Site,
  filter: { before?: string | null; batchId?: string; count: number },
): Promise<BatchView[]> {
  const rows = await sql<Omit<BatchView, 'depositRegistry' | 'challengeableUntil'> & { unlocksAt: number | null }>(
    manager,
    `with batches as (
       select value ->> 'id' as id, key::float8 as number, (value ->> 'size')::integer as size,
         (value ->> 'unlocksAt')::float8 as "unlocksAt", value ->> 'transactionHash' as "transactionHash",
         ${withdrawnSql('batch')} as withdrawn
       from chain_fact batch where scope = $1 and kind = 'deposit.batch' and subject = $2),
     coming as (
       select payload ->> 'batchId', null::float8, jsonb_array_length(payload -> 'addresses'), null::float8, null, false
       from ${openTasks('deposit.add')} and payload ->> 'batchId' not in (select id from batches))
     select id, number, size, "unlocksAt", "transactionHash",
       case when withdrawn then 'withdrawn'
         when id in (select payload ->> 'batchId' from ${openTasks('deposit.challenge')}) then 'withdrawing'
         when number is null then 'pending' when "unlocksAt" >= $3 then 'open' else 'usable' end as status
     from (table batches union all table coming) batch
     where ($4::float8 is null or coalesce(number, ${NOT_NUMBERED}) < $4) and id = coalesce($5, id)
     order by number desc nulls first limit $6`,
    [registryId, id, now, filter.before ?? null, filter.batchId ?? null, filter.count],
  );
  return rows.map(({ unlocksAt, ...batch }) => ({
    ...batch,
    depositRegistry: name,
    challengeableUntil: unlocksAt === null ? null : formatTime(unlocksAt),
  }));
}

/** Those of a batch on chain come from its logs, so that a canceller reviews what investors would really get. */
export async function addressesOf(manager: EntityManager, site: Site, batch: BatchView): Promise<string[]> {
  if (batch.number === null) {
    const [task] = await sql<{ addresses: string[] }>(
      manager,
      `select payload -> 'addresses' as addresses from ${openTasks('deposit.add')} and payload ->> 'batchId' = $3`,
      [site.registryId, site.id, batch.id],
    );
    return task?.addresses ?? [];
  }
  const rows = await sql<{ value: string }>(
    manager,
    `select value from chain_fact where scope = $1 and kind = 'deposit.address' and subject = $2
       and key >= $3::numeric * ${PLACES} and key < $3::numeric * ${PLACES} + $4 order by key`,
    [site.registryId, site.id, batch.number, batch.size],
  );
  return rows.map(({ value }) => value);
}

/** For each of these lower-case addresses that the issuer has in any of its deposit registries, that one's name. */
export async function placesOf(
  manager: EntityManager,
  issuerId: string,
  folded: string[],
): Promise<Map<string, string>> {
  const rows = await sql<{ address: string; name: string }>(
    manager,
    `select given.address, deposit.name from deposit_registry deposit
     cross join unnest($2::text[]) as given(address)
     cross join lateral (select key from chain_fact
       where scope = deposit.registry_id and kind = 'deposit.address' and lower(value #>> '{}') = given.address
         and subject || '' = deposit.id::text offset 0) stored
     where deposit.issuer_id = $1 and exists (select from chain_fact batch
       where scope = deposit.registry_id and kind = 'deposit.batch' and subject = deposit.id::text
         and key = div(stored.key, ${PLACES}) and stored.key % ${PLACES} < (value ->> 'size')::integer
         and not ${withdrawnSql('batch')})
     union all
     select lower(coming.address), deposit.name from deposit_registry deposit
     join chain_task task on task.registry_id = deposit.registry_id and kind = 'deposit.add' and subject = deposit.id::text
     cross join jsonb_array_elements_text(payload -> 'addresses') as coming(address)
     where deposit.issuer_id = $1 and status in ('pending', 'submitted')
       and lower(coming.address) in (select unnest($2::text[]))`,
    [issuerId, folded],
  );
  return new Map(rows.map(({ address, name }) => [address, name]));
}

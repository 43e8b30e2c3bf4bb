import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { FactChange } from './decode';

export interface AppliedFact extends FactChange {
  previous: unknown;
}

type FactId = Pick<FactChange, 'scope' | 'kind' | 'subject' | 'key'>;

const ID_COLUMNS = 'scope uuid, kind text, subject text, key numeric';
const idOf = ({ scope, kind, subject, key }: FactId): FactId => ({ scope, kind, subject, key });
const textOf = (fact: FactId): string => JSON.stringify(idOf(fact));

/** Sets the facts that the relation `changed` has a value for, and removes its others. */
const WRITE_CHANGED = `
  removed as (
    delete from chain_fact using changed
    where changed.value is null
      and (chain_fact.scope, chain_fact.kind, chain_fact.subject, chain_fact.key)
        = (changed.scope, changed.kind, changed.subject, changed.key))
  insert into chain_fact select scope, kind, subject, key, value from changed where value is not null
  on conflict (scope, kind, subject, key) do update set value = excluded.value`;

/** Applies changes in order, and notes what each block overwrote so that a reorg can put it back. */
export async function applyFacts(
  manager: EntityManager,
  network: string,
  changes: FactChange[],
): Promise<AppliedFact[]> {
  if (changes.length === 0) return [];
  const stored = await sql<FactId & { value: unknown }>(
    manager,
    `select chain_fact.* from jsonb_to_recordset($1) as wanted(${ID_COLUMNS})
     cross join lateral (select * from chain_fact
       where scope = wanted.scope and kind = wanted.kind and subject = wanted.subject and key = wanted.key) chain_fact`,
    [JSON.stringify(changes.map(idOf))],
  );
  const current = new Map(stored.map((fact) => [textOf(fact), fact]));
  const undo = new Map<string, object>();
  const applied = changes.map((change): AppliedFact => {
    const id = textOf(change);
    const previous = current.get(id)?.value ?? null;
    const value =
      typeof change.value === 'function' ? (change.value as (before: unknown) => unknown)(previous) : change.value;
    const block = change.log.blockNumber;
    if (!undo.has(`${block}${id}`)) undo.set(`${block}${id}`, { ...idOf(change), block, previous });
    current.set(id, { ...idOf(change), value });
    return { ...change, value, previous };
  });

  await sql(
    manager,
    `with changed as (select * from jsonb_to_recordset($2) as change(${ID_COLUMNS}, value jsonb)),
     noted as (
       insert into chain_fact_undo select $1, block, scope, kind, subject, key, previous
       from jsonb_to_recordset($3) as undo(block bigint, ${ID_COLUMNS}, previous jsonb)),
     ${WRITE_CHANGED}`,
    [network, JSON.stringify([...current.values()]), JSON.stringify([...undo.values()])],
  );
  return applied;
}

export async function undoFacts(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    `with undone as (delete from chain_fact_undo where network = $1 and block_number > $2 returning *),
     changed as (
       select distinct on (scope, kind, subject, key) scope, kind, subject, key, previous as value
       from undone order by scope, kind, subject, key, block_number),
     ${WRITE_CHANGED}`,
    [network, ancestor],
  );
}

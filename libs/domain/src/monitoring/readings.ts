import type { EntityManager } from 'typeorm';
import { sql } from '../database';

export interface Sample {
  labels: Record<string, string>;
  value: number;
}

interface Reading {
  help: string;
  labels: string[];
  /** Gives the labels as columns, and `value`. $1 is the names of the networks. */
  query: string;
}

const age = (time: string): string => `coalesce(greatest(extract(epoch from now() - ${time}), 0), 0)`;

/** One sample for every network that is set up, so that a quiet one reads 0 and does not vanish. */
function perNetwork(help: string, value: string): Reading {
  const query = `select wanted.name as network, ${value} as value
    from unnest($1::text[]) wanted (name) left join network using (name)`;
  return { help, labels: ['network'], query };
}

function perVendor(help: string, condition: string): Reading {
  const query = `select vendor, count(*) filter (where ${condition}) as value from vendor_account where enabled group by 1`;
  return { help, labels: ['vendor'], query };
}

/** Work that waits for a multisig's signatures may take days, and is not the worker's delay. */
const OPEN_TASKS = `chain_task task join registry on registry.id = registry_id
  where registry.network = wanted.name and task.status in ('pending', 'submitted') and task.owner_call is null
    and not exists (select from chain_transaction where id = task.transaction_id and via = 'safe' and status = 'submitted')`;
const ENABLED_PENDING = `webhook_delivery join webhook_endpoint on id = endpoint_id where enabled and status = 'pending'`;

/** The platform's state as numbers. No label names an issuer, a token or an investor. */
export const READINGS = {
  worker_last_seen_timestamp_seconds: perNetwork(
    'When a worker last reported on the network; 0 if none has.',
    'coalesce(extract(epoch from seen_at), 0)',
  ),
  network_stalled: perNetwork('1 while the worker reports trouble with the network.', '(trouble is not null)::integer'),
  network_halted: perNetwork('1 while the network is stopped for a person to look.', '(halted is not null)::integer'),
  registries_stalled: perNetwork(
    'Issuers whose contracts the worker cannot write to.',
    '(select count(*) from registry where registry.network = wanted.name and registry.trouble is not null)',
  ),
  indexer_lag_blocks: perNetwork(
    'Blocks between the last head seen and the ledger.',
    'greatest(head_block - indexed_block, 0)',
  ),
  indexer_lag_seconds: perNetwork('The age of the newest indexed block.', age('to_timestamp(nullif(indexed_time, 0))')),
  queue_depth: perNetwork('Tasks that are accepted and not on chain yet.', `(select count(*) from ${OPEN_TASKS})`),
  queue_oldest_age_seconds: perNetwork(
    'The age of the oldest of those tasks.',
    age(`(select min(task.created_at) from ${OPEN_TASKS})`),
  ),
  transaction_oldest_age_seconds: perNetwork(
    'The age of the oldest transaction that is signed and not mined.',
    age(
      `(select min(created_at) from chain_transaction sent where sent.network = wanted.name and status = 'submitted' and via <> 'safe')`,
    ),
  ),
  operator_balance_ether: perNetwork(
    "The operator's balance in the network's coin.",
    '(select wei / 1e18 from operator_balance where operator_balance.network = wanted.name)',
  ),
  drift_open: {
    help: 'Differences between the chain and the database that are not resolved.',
    labels: ['network', 'handling'],
    query: `select name as network, way as handling, (
        select count(*) from drift join registry on registry.id = registry_id
        where resolved_at is null and registry.network = name and handling = way) as value
      from unnest($1::text[]) name, unnest(array['repairing', 'reported', 'awaiting-decision']) way`,
  },
  operations_failed_last_hour: {
    help: 'Operations that failed within the last hour.',
    labels: ['code'],
    query: `select coalesce(failure ->> 'code', 'unknown') as code, count(*) as value from operation
      where status = 'failed' and updated_at > now() - interval '1 hour' group by 1`,
  },
  violations_open: {
    help: 'Holders and groups in breach, over all tokens.',
    labels: [],
    query: 'select coalesce(sum(violations), 0) as value from violation_scan',
  },
  lists_stale: {
    help: 'Screening lists that are stale, and so answer `unknown`.',
    labels: [],
    query: 'select count(*) as value from screening_list where not removed and (stale_announced or checked_at is null)',
  },
  lists_refresh_failing: {
    help: 'Screening lists whose last refresh failed.',
    labels: [],
    query: 'select count(*) as value from screening_list where refresh_failure is not null',
  },
  rescreening_oldest_age_seconds: {
    help: 'The age of the oldest list version that a register is still being held against.',
    labels: [],
    query: `select ${age('min(created_at)')} as value from rescreening
      join screening_list_version loaded on loaded.list_id = rescreening.list_id and loaded.version = names_version + 1
      join screening_list list on list.id = loaded.list_id
      left join screening_settings settings on settings.issuer_id = rescreening.issuer_id
      where list.issuer_id is not null or enabled is not false`,
  },
  webhook_backlog: {
    help: 'Events that have not reached their enabled endpoints yet, and will be tried.',
    labels: [],
    query: `select count(*) as value from ${ENABLED_PENDING}`,
  },
  webhook_overdue_seconds: {
    help: 'How long the most overdue attempt has waited for a worker.',
    labels: [],
    query: `select ${age('min(next_attempt_at)')} as value from ${ENABLED_PENDING}`,
  },
  vendor_calls_total: {
    help: 'Questions put to vendors by all processes, by how they ended. Retries are not counted apart.',
    labels: ['vendor', 'result'],
    query: 'select vendor, result, calls as value from vendor_call_count',
  },
  vendor_call_seconds_total: {
    help: 'The time that those questions took, with their retries and waits.',
    labels: ['vendor', 'result'],
    query: 'select vendor, result, seconds as value from vendor_call_count',
  },
  vendor_accounts_failing: perVendor("Issuers' enabled accounts whose last call failed.", 'failures_in_a_row > 0'),
  vendor_circuits_open: perVendor('Enabled accounts with an open circuit breaker.', 'circuit_open_until > now()'),
} satisfies Record<string, Reading>;

export type ReadingName = keyof typeof READINGS;

const STATEMENT = Object.entries(READINGS)
  .map(
    ([name, { query }]) =>
      `select '${name}' as name, to_jsonb(sample) - 'value' as labels, value::float8 from (${query}) sample where value is not null`,
  )
  .join('\nunion all\n');

/** All readings, in one statement that reads only what is open. */
export function takeReadings(manager: EntityManager, networks: string[]): Promise<(Sample & { name: ReadingName })[]> {
  return sql(manager, STATEMENT, [networks]);
}

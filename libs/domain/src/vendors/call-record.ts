import type { VendorError, VendorErrorCode } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { VendorAccount, VendorFailure } from './account';

/** These say something about the question, and nothing about the vendor. */
const NO_FAULT: VendorErrorCode[] = ['pending', 'unsupported'];

export interface EndedCall {
  error?: VendorError;
  seconds: number;
}

export function failureOf({ code, message }: VendorError): VendorFailure {
  return { code, message };
}

/** Puts calls, in the order that they ended, where every process can see them: the account's status, and the metrics. */
export async function recordCalls(
  manager: EntityManager,
  account: VendorAccount,
  calls: EndedCall[],
  circuitOpenUntil: Date | null,
): Promise<void> {
  const telling = calls.filter(({ error }) => !error || !NO_FAULT.includes(error.code));
  const lastSuccess = telling.findLastIndex(({ error }) => !error);
  // An open breaker is an effect, and the status keeps its cause.
  const cause = telling.findLast(({ error }) => error && error.code !== 'circuit-open')?.error;
  await sql(
    manager,
    `update vendor_account set
       last_success_at = case when $2 then now() else last_success_at end,
       failures_in_a_row = case when $2 then 0 else failures_in_a_row end + $3,
       last_failure_at = case when $4::jsonb is null then last_failure_at else now() end,
       last_error = coalesce($4, last_error), circuit_open_until = greatest(circuit_open_until, $5)
     where id = $1`,
    [
      account.id,
      lastSuccess >= 0,
      telling.length - 1 - lastSuccess,
      cause ? JSON.stringify(failureOf(cause)) : null,
      circuitOpenUntil,
    ],
  );
  // In a fixed order, so that two processes cannot lock each other.
  await sql(
    manager,
    `insert into vendor_call_count as counted (vendor, result, calls, seconds)
     select $1, result, count(*), sum(seconds) from unnest($2::text[], $3::float8[]) ended (result, seconds)
     group by result order by result
     on conflict (vendor, result) do update
       set calls = counted.calls + excluded.calls, seconds = counted.seconds + excluded.seconds`,
    [account.vendor, calls.map(({ error }) => error?.code ?? 'ok'), calls.map(({ seconds }) => seconds)],
  );
}

// The worker's side of the deliveries' table.

import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { type Attempt, type DeliveryView, RETENTION_DAYS } from './delivery';

/** A dead worker's endpoints are free again after this long. */
export const LEASE_MS = 6000;
const LEASE_END = `now() + interval '${LEASE_MS} milliseconds'`;
const ATTEMPTS_KEPT = 30;
const PRUNED_AT_ONCE = 5000;

export interface LeasedEndpoint {
  id: string;
  issuerId: string;
  lease: string;
  url: string;
  /** The current secret first. */
  sealed: Buffer[];
}

export interface DueDelivery {
  position: string;
  id: string;
  body: string;
  failures: number;
  replays: number;
}

/** Takes endpoints that have something due, those that have waited longest for a turn first. */
export function leaseEndpoints(manager: EntityManager, count: number): Promise<LeasedEndpoint[]> {
  return sql<LeasedEndpoint>(
    manager,
    `with free as materialized (
       select id from webhook_endpoint endpoint
       where enabled and leased_until <= now()
         and (select min(next_attempt_at) from webhook_delivery where endpoint_id = endpoint.id and status = 'pending') <= now()
       order by leased_until limit $1 for no key update skip locked)
     update webhook_endpoint endpoint set lease = gen_random_uuid(), leased_until = ${LEASE_END}
     from free where free.id = endpoint.id
     returning endpoint.id, issuer_id as "issuerId", lease, url, array(
       select sealed from webhook_secret where endpoint_id = endpoint.id and coalesce(expires_at > now(), true)
       order by expires_at desc nulls first) as sealed`,
    [count],
  );
}

/** False once the endpoint is another worker's, or deleted. */
export async function renewLease(manager: EntityManager, { id, lease }: LeasedEndpoint): Promise<boolean> {
  const statement = `update webhook_endpoint set leased_until = ${LEASE_END} where id = $1 and lease = $2 returning id`;
  return (await sql(manager, statement, [id, lease])).length > 0;
}

export async function releaseLease(manager: EntityManager, { id, lease }: LeasedEndpoint): Promise<void> {
  await sql(manager, 'update webhook_endpoint set lease = null, leased_until = now() where id = $1 and lease = $2', [
    id,
    lease,
  ]);
}

export function readDue(manager: EntityManager, endpointId: string, count: number): Promise<DueDelivery[]> {
  return sql<DueDelivery>(
    manager,
    `select position, event_id as id, body, failures, replays from webhook_delivery
     where endpoint_id = $1 and status = 'pending' and next_attempt_at <= now()
     order by next_attempt_at, position limit $2`,
    [endpointId, count],
  );
}

/** A replay that came in during the attempt stands: the attempt is only noted. */
export async function recordAttempt(
  manager: EntityManager,
  { position, replays }: DueDelivery,
  attempt: Attempt,
  next: { status: DeliveryView['status']; inSeconds: number | null },
): Promise<void> {
  const unlessReplayed = (column: string, value: string): string =>
    `${column} = case when replays = $2 and status = 'pending' then ${value} else ${column} end`;
  await sql(
    manager,
    `update webhook_delivery set
       attempts = case when jsonb_array_length(attempts) < ${ATTEMPTS_KEPT} then attempts else attempts - 0 end || $3::jsonb,
       ${unlessReplayed('status', '$4::text')},
       ${unlessReplayed('failures', `failures + ($4::text <> 'delivered')::integer`)},
       ${unlessReplayed('next_attempt_at', `now() + $5::float8 * interval '1 second'`)}
     where position = $1`,
    [position, replays, JSON.stringify([attempt]), next.status, next.inSeconds],
  );
}

export async function pruneOutbox(manager: EntityManager): Promise<void> {
  await sql(manager, 'delete from webhook_secret where expires_at <= now()');
  for (let pruned = PRUNED_AT_ONCE; pruned === PRUNED_AT_ONCE;) {
    const rows = await sql(
      manager,
      `delete from webhook_delivery where position = any(array(
         select position from webhook_delivery
         where created_at < now() - $1 * interval '1 day' and coalesce(next_attempt_at < now() - $1 * interval '1 day', true)
         limit $2 for update skip locked))
       returning 1`,
      [RETENTION_DAYS, PRUNED_AT_ONCE],
    );
    pruned = rows.length;
  }
}

import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { groupBy } from '../drift';
import type { PlanContext } from '../mirror';
import type { NetworkSession } from '../networks';
import { Priority } from '../operations';
import type { Comparison } from './differences';
import { backgroundUpdateOf, updateOf } from './sbt';

const REVIEWS_AT_ONCE = 1000;

/** An earlier review will schedule the later ones when it comes. */
export async function scheduleReviews(
  { manager, network, lane }: PlanContext,
  reviews: Comparison['reviews'],
): Promise<void> {
  if (reviews.length === 0) return;
  await sql(
    manager,
    `insert into sbt_review select $1, $2, "investorId", "dueAt"
     from json_to_recordset($3) as given("investorId" bigint, "dueAt" bigint)
     where not exists (select from sbt_review
       where investor_id = "investorId" and registry_id = $2 and due_at <= "dueAt" offset 0)`,
    [network.name, lane.registryId, JSON.stringify(reviews)],
  );
}

/** Queues a look at the investors whose time has come, and tells whether there may be more. */
export async function queueDueReviews({ manager, network }: NetworkSession, now: number): Promise<boolean> {
  const DUE = 'select ctid from sbt_review where network = $1 and due_at <= $2 order by due_at limit $3';
  if ((await sql(manager, DUE, [network.name, now, 1])).length === 0) return false;
  return manager.transaction(async (transaction) => {
    const due = await sql<{ issuerId: string; registryId: string; investorId: string; urgent: boolean }>(
      transaction,
      `delete from sbt_review where ctid = any(array(${DUE}))
       returning (select issuer_id from registry where id = registry_id) as "issuerId", registry_id as "registryId",
         investor_id as "investorId", due_at = 0 as urgent`,
      [network.name, now, REVIEWS_AT_ONCE],
    );
    for (const [registryId, reviews] of groupBy(due, (review) => review.registryId)) {
      const change = new Change(transaction, workerActor(reviews[0].issuerId));
      change.audit('sbt.review-queued', `registry:${network.name}`, { investors: reviews.length });
      // What has expired is invalid already, so burning it can wait. A change of type ends nothing by itself.
      await change.enqueue(
        reviews.map(({ investorId, urgent }) =>
          urgent ? updateOf(investorId, Priority.revocation) : backgroundUpdateOf(investorId),
        ),
        registryId,
      );
      await change.finish();
    }
    return due.length === REVIEWS_AT_ONCE;
  });
}

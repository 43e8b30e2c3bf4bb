import type { EntityManager } from 'typeorm';
import { sql } from '../../database';
import { Priority, type WorkKind } from '../../operations';
import type { OpenTransaction } from '../transaction-store';

export interface OpenRequest extends Pick<OpenTransaction, 'id' | 'completes' | 'attempts'> {
  externalId: string;
  registryId: string;
  kind: WorkKind;
  to: string;
  data: string;
  gas: string;
  recalled: boolean;
  /** More urgent work of its lane has arrived since. */
  inTheWay: boolean;
}

export function openRequests(manager: EntityManager, network: string): Promise<OpenRequest[]> {
  return sql<OpenRequest>(
    manager,
    `select sent.id, completes, external_id as "externalId", registry_id as "registryId", kind, target as "to", data, gas,
       recalled,
       (select coalesce(json_agg(json_build_object('hash', hash, 'cancels', false) order by id desc), '[]')
        from chain_attempt where transaction_id = sent.id) as attempts,
       kind <> 'deploy' and exists (select from chain_task urgent
         where urgent.registry_id = sent.registry_id and urgent.status in ('pending', 'submitted')
           and urgent.kind in ('block', 'pause', 'freeze', 'investor', 'claims', 'approval') and urgent.priority < ${Priority.ordinary}
           -- Urgent work that was passed over long before is waiting for something else.
           and urgent.created_at > sent.created_at - interval '10 seconds'
           and urgent.priority < (select min(priority) from chain_task where transaction_id = sent.id)) as "inTheWay"
     from chain_transaction sent join fireblocks_request on transaction_id = sent.id
     where network = $1 and status = 'submitted' order by sent.id`,
    [network],
  );
}

/** From now on, the logs of a transaction with this hash are the worker's own. */
export async function noteHash(manager: EntityManager, request: OpenRequest, hash: string): Promise<void> {
  if (request.attempts.some((attempt) => attempt.hash === hash)) return;
  await sql(manager, 'insert into chain_attempt (transaction_id, hash, cancels) values ($1, $2, false)', [
    request.id,
    hash,
  ]);
  request.attempts.unshift({ hash, cancels: false });
}

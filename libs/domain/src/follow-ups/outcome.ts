import type { Reason } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Failure, OperationStatus } from '../operations';
import type { Cause } from './followed-row';

export type Outcome = { transaction: string; failure?: undefined } | { transaction?: undefined; failure: Cause };

/**
 * How an operation of one move has ended; undefined while it has not. `failureCode` names the cause of a failure.
 * A move that the worker found already made, as after a restore from a backup, has its transaction in the ledger only.
 */
export async function outcomeOf(
  manager: EntityManager,
  operationId: string | null,
  failureCode: string,
): Promise<Outcome | undefined> {
  const [operation] = await sql<{ status: OperationStatus; failure: Failure | null; transaction: string | null }>(
    manager,
    `select operation.status, operation.failure, coalesce(
       (select hash from chain_transaction where id = task.transaction_id and status = 'mined'),
       (select transaction_hash from transfer
        where token_id = task.token_id and block_number <= task.settled_block and kind = task.kind
          and amount = (payload ->> 'amount')::numeric
          and sender is not distinct from payload ->> 'from' and receiver is not distinct from payload ->> 'to'
        order by block_number desc, log_index desc limit 1)) as transaction
     from operation join chain_task task on operation_id = operation.id where operation.id = $1`,
    [operationId],
  );
  if (operation?.status === 'confirmed' && operation.transaction) return { transaction: operation.transaction };
  if (operation?.status !== 'failed' || !operation.failure) return undefined;
  const { message, reasons } = operation.failure;
  return { failure: { code: failureCode, message, reasons: reasons as Reason[] | undefined } };
}

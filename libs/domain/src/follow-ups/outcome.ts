import { formatAmount, type Reason } from '@gatehouse/modules';
import { fingerprintOf } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Failure, OperationStatus } from '../operations';
import type { Cause } from './followed-row';

/** A move as the ledger has it. Its amount is in token units. */
export interface MadeMove {
  isBurn: boolean;
  to: string | null;
  amount: string;
  transaction: string;
}

export type Outcome = { made: MadeMove; failure?: undefined } | { made?: undefined; failure: Cause };

/**
 * The id under which a token remembers the move for an outside message. Nothing random goes into it, so a database
 * restored from a backup arrives at the same one, and cannot have the move made again.
 */
export function stepIdFor(noun: string, issuerId: string, message: string): string {
  return `0x${fingerprintOf(noun, issuerId, message)}`;
}

/** The move that one of the issuer's tokens has run under this id, whether or not this database queued it. */
export async function madeMove(
  manager: EntityManager,
  issuerId: string,
  stepId: string,
): Promise<MadeMove | undefined> {
  const [found] = await sql<MadeMove & { decimals: number }>(
    manager,
    `select moved.*, decimals
     from token join chain_fact on scope = token.id and kind = 'executed' and subject = $2, lateral (
       select transfer.kind = 'burn' as "isBurn", receiver as "to", amount, transaction_hash as transaction from transfer
       where token_id = token.id and block_number = (value ->> 'blockNumber')::bigint
         and log_index < (value ->> 'logIndex')::integer
       order by log_index desc limit 1) moved
     where issuer_id = $1`,
    [issuerId, stepId],
  );
  if (!found) return undefined;
  const { decimals, amount, ...move } = found;
  return { ...move, amount: formatAmount(BigInt(amount), decimals) };
}

/**
 * How an operation of one move has ended; undefined while it has not, or while the ledger is read again. `failureCode`
 * names the cause of a failure.
 */
export async function outcomeOf(
  manager: EntityManager,
  operationId: string | null,
  failureCode: string,
): Promise<Outcome | undefined> {
  const [operation] = await sql<{ issuerId: string; status: OperationStatus; failure: Failure | null; stepId: string }>(
    manager,
    `select issuer_id as "issuerId", operation.status, operation.failure, payload ->> 'stepId' as "stepId"
     from operation join chain_task on operation_id = operation.id where operation.id = $1`,
    [operationId],
  );
  if (operation?.status === 'confirmed') {
    const made = await madeMove(manager, operation.issuerId, operation.stepId);
    return made && { made };
  }
  if (operation?.status !== 'failed' || !operation.failure) return undefined;
  const { message, reasons } = operation.failure;
  return { failure: { code: failureCode, message, reasons: reasons as Reason[] | undefined } };
}

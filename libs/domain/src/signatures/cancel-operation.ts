import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { type Failure, OperationQueries, type OperationRef, WORK_CHANNEL } from '../operations';

const CANCELLED: Failure = { code: 'cancelled', message: 'It was cancelled before it was signed.' };

export class CancelOperation extends Command<{ operation: OperationRef }> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly reason: string,
  ) {
    super();
  }
}

/** Only asks: the operation fails once its file can no longer run, and is confirmed if the signers were faster. */
@CommandHandler(CancelOperation)
export class CancelOperationHandler implements ICommandHandler<CancelOperation> {
  constructor(
    private readonly changes: Changes,
    private readonly operations: OperationQueries,
  ) {}

  async execute({ actor, id: given, reason }: CancelOperation): Promise<Accepted<{ operation: OperationRef }>> {
    const { id, status } = await this.operations.get(actor.issuerId, given);
    return this.changes.run(actor, async (change) => {
      const open = `operation_id = $1 and status in ('pending', 'submitted')`;
      const rows = await sql<{ kind: string }>(change.manager, `select distinct kind from chain_task where ${open}`, [
        id,
      ]);
      const kinds = rows.map(({ kind }) => kind);
      if (kinds.length === 0 || (status !== 'awaiting-signature' && !kinds.includes('owner'))) {
        throw conflict('not-awaiting-signature', `The operation is ${status}, so it cannot be cancelled.`);
      }
      if (kinds.includes('deploy')) {
        throw conflict('not-cancellable', "A token's deployment cannot be cancelled: all its other work waits for it.");
      }
      await sql(
        change.manager,
        `with marked as (update chain_task set refusal = $2 where ${open}) select pg_notify($3, '')`,
        [id, JSON.stringify(CANCELLED), WORK_CHANNEL],
      );
      change.audit('operation.cancelled', `operation:${id}`, { reason });
      return { operation: { id, status } };
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource, type EntityManager } from 'typeorm';
import type { Administrator } from '../access';
import { Changes } from '../changes';
import { conflict, type DomainError } from '../common';
import { sql } from '../database';
import { failUnsignedTasks, idsOf, stepId, type Task, TASK_COLUMNS } from '../tasks';
import { findOperation, type OperationDetail } from './queue.queries';
import { CANCELLABLE } from './remedies';

/** Fails all that is left of an operation, or nothing. */
export class CancelOperation extends Command<OperationDetail> {
  constructor(
    readonly administrator: Administrator,
    readonly id: string,
    readonly reason: string,
  ) {
    super();
  }
}

function notCancellable(why: string): DomainError {
  return conflict('not-cancellable', `The operation cannot be cancelled: ${why}.`);
}

/** A database restored from a backup has forgotten what it signed afterwards, and only the contracts remember. */
async function hasRunOnChain(manager: EntityManager, tasks: Task[]): Promise<boolean> {
  const found = await sql(
    manager,
    `select from chain_fact where scope = any($1) and kind = 'executed' and subject = any($2) limit 1`,
    [[...new Set(tasks.map(({ tokenId }) => tokenId))], tasks.map(stepId)],
  );
  return found.length > 0;
}

@CommandHandler(CancelOperation)
export class CancelOperationHandler implements ICommandHandler<CancelOperation> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
  ) {}

  async execute({ administrator, id, reason }: CancelOperation): Promise<OperationDetail> {
    const { issuerId } = await findOperation(this.dataSource.manager, id);
    return this.changes.run({ ...administrator, issuerId }, async (change) => {
      const { manager } = change;
      const { status, action } = await findOperation(manager, id);
      const open = await sql<Task>(
        manager,
        `select ${TASK_COLUMNS} from chain_task where operation_id = $1 and status in ('pending', 'submitted', 'mined')`,
        [id],
      );
      if (open.length === 0) throw notCancellable('it has ended');
      if (status === 'awaiting-signature') throw notCancellable('a multisig may still sign it');
      const kept = open.find(({ work }) => !CANCELLABLE.includes(work.kind));
      if (kept) throw notCancellable(`the database already holds its "${kept.work.kind}", and the chain must follow`);
      if (await hasRunOnChain(manager, open)) throw notCancellable('the chain has already run it');

      const failure = { code: 'cancelled', message: `The platform's administrator cancelled it: ${reason}` };
      if ((await failUnsignedTasks(manager, idsOf(open), failure)) < open.length) {
        throw notCancellable('a transaction was signed for it, and may be mined');
      }
      change.audit('operation.cancelled', `operation:${id.toLowerCase()}`, { action, tasks: open.length, reason });
      return findOperation(manager, id);
    });
  }
}

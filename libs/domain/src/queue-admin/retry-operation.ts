import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import type { Administrator } from '../access';
import { type Accepted, Changes } from '../changes';
import { conflict, type DomainError } from '../common';
import { sql } from '../database';
import type { ChainWork } from '../operations';
import { findOperation } from './queue.queries';
import { isRetriable } from './remedies';

export type Retried = Accepted<{ retried: number }>;

/** Queues a failed operation's failed tasks as a new operation. The old one stays failed, as its issuer was told. */
export class RetryOperation extends Command<Retried> {
  constructor(
    readonly administrator: Administrator,
    readonly id: string,
    readonly reason: string,
  ) {
    super();
  }
}

function notRetriable(why: string): DomainError {
  return conflict('not-retriable', `The operation cannot be retried: ${why}.`);
}

@CommandHandler(RetryOperation)
export class RetryOperationHandler implements ICommandHandler<RetryOperation> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
  ) {}

  async execute({ administrator, id, reason }: RetryOperation): Promise<Retried> {
    const { issuerId } = await findOperation(this.dataSource.manager, id);
    return this.changes.run({ ...administrator, issuerId }, async (change) => {
      const { status, action } = await findOperation(change.manager, id);
      if (status === 'confirmed') throw notRetriable('it is confirmed');
      if (status !== 'failed') throw notRetriable('it is still open, and the worker keeps trying by itself');
      const lanes = await sql<{ registryId: string; work: ChainWork[] }>(
        change.manager,
        `select registry_id as "registryId", jsonb_agg(payload order by id) as work from chain_task
         where operation_id = $1 and status = 'failed' group by registry_id`,
        [id],
      );
      const failed = lanes.flatMap(({ work }) => work);
      const act = failed.find((work) => !isRetriable(work));
      if (act) throw notRetriable(`only its issuer can ask for its "${act.kind}" again, and may have done so already`);

      change.audit('operation.retried', `operation:${id.toLowerCase()}`, { action, tasks: failed.length, reason });
      for (const { registryId, work } of lanes) await change.enqueue(work, registryId);
      return { retried: failed.length };
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { type Failure, Priority } from '../operations';
import type { BatchView } from './batches';
import { depositSubject, findDepositRegistry } from './deposit-registry';
import { findBatch } from './deposits.queries';

const CHALLENGED: Failure = { code: 'cancelled', message: 'The batch was challenged before it was on chain.' };

export class ChallengeBatch extends Command<Accepted<BatchView>> {
  constructor(
    readonly actor: Actor,
    readonly name: string,
    readonly batchId: string,
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(ChallengeBatch)
export class ChallengeBatchHandler implements ICommandHandler<ChallengeBatch> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, name, batchId, reason }: ChallengeBatch): Promise<Accepted<BatchView>> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const deposit = await findDepositRegistry(manager, issuerId, name);
      const batch = await findBatch(manager, deposit, batchId);
      if (batch.status === 'usable') {
        throw conflict(
          'batch-unlocked',
          `The batch could be challenged until ${batch.challengeableUntil}, and is in use now.`,
        );
      }
      if (batch.status === 'withdrawn' || batch.status === 'withdrawing') return batch;

      // If its last part is signed already, the batch gets on chain regardless, and the challenge withdraws it there.
      await sql(
        manager,
        `update chain_task set refusal = $4 where registry_id = $1 and kind = 'deposit.add' and subject = $2
           and status in ('pending', 'submitted') and payload ->> 'batchId' = $3`,
        [deposit.registryId, deposit.id, batchId, JSON.stringify(CHALLENGED)],
      );
      change.audit('deposit-batch.challenged', depositSubject(deposit), { id: batchId, size: batch.size, reason });
      await change.enqueue(
        [{ kind: 'deposit.challenge', subject: deposit.id, batchId, priority: Priority.stop, aside: true }],
        deposit.registryId,
      );
      return { ...batch, status: 'withdrawing' };
    });
  }
}

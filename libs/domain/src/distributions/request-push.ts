import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { findToken, tokenSubject } from '../tokens';
import { findDistribution } from './distribution';
import { type DistributionView, distributionView, statusOf } from './distribution-view';

/** Has the worker go once through all unpaid shares, as soon as they can be paid, and also those that were refused. */
export class RequestPush extends Command<DistributionView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly id: string,
  ) {
    super();
  }
}

@CommandHandler(RequestPush)
export class RequestPushHandler implements ICommandHandler<RequestPush> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, id }: RequestPush): Promise<DistributionView> {
    return this.changes.run(actor, async (change) => {
      const token = await findToken(change.manager, actor.issuerId, symbol);
      const distribution = await findDistribution(change.manager, token.id, id);
      const status = statusOf(distribution);
      if (['paid', 'expired', 'cancelling', 'cancelled', 'failed'].includes(status)) {
        throw conflict('distribution-ended', `The distribution pays nothing more: its status is ${status}.`);
      }
      // Forgetting an operation that has failed ends the rest that follows one.
      await sql(
        change.manager,
        `update distribution set push_requested = true, push_from = 0, sweep_at = null, refusals_cleared_at = null,
           seen = '', operation_id = case when $2 then operation_id end where id = $1`,
        [id, distribution.underWay],
      );
      change.audit('distribution.push-requested', tokenSubject(token), { id: distribution.id });
      return distributionView(distribution);
    });
  }
}

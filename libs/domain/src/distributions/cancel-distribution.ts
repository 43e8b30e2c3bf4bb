import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { findToken, tokenSubject } from '../tokens';
import { findDistribution } from './distribution';
import { type DistributionView, distributionView, statusOf } from './distribution-view';
import { queueStep } from './queue-work';

export class CancelDistribution extends Command<Accepted<DistributionView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly id: string,
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(CancelDistribution)
export class CancelDistributionHandler implements ICommandHandler<CancelDistribution> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, id, reason }: CancelDistribution): Promise<Accepted<DistributionView>> {
    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      const token = await findToken(manager, actor.issuerId, symbol);
      const distribution = await findDistribution(manager, token.id, id);
      const status = statusOf(distribution);
      if (status === 'cancelled' || status === 'cancelling') return distributionView(distribution);
      if (status === 'expired' || status === 'failed')
        throw conflict('distribution-ended', `The distribution has ${status}.`);
      if (distribution.steps.paying) {
        throw conflict(
          'payments-begun',
          'Some holders have been paid, so the others keep their right until the expiry.',
        );
      }

      await sql(manager, `update distribution set cancel_requested = true, seen = '' where id = $1`, [id]);
      change.audit('distribution.cancel-requested', tokenSubject(token), {
        id: distribution.id,
        isin: distribution.token.isin,
        reason,
      });
      if (distribution.calculation) await queueStep(change, distribution, 'cancel');
      return distributionView(await findDistribution(manager, token.id, id));
    });
  }
}

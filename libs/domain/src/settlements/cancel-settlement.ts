import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { Priority } from '../operations';
import { tokenSubject } from '../tokens';
import { findSettlement, type SettlementName, statusOf } from './settlement';
import { type SettlementView, settlementView } from './settlement-view';

/** The worker signs no execution from now on, and also voids the terms on chain, whoever holds their signatures. */
export class CancelSettlement extends Command<Accepted<SettlementView>> {
  constructor(
    readonly actor: Actor,
    readonly name: SettlementName,
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(CancelSettlement)
export class CancelSettlementHandler implements ICommandHandler<CancelSettlement> {
  constructor(
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  execute({ actor, name, reason }: CancelSettlement): Promise<Accepted<SettlementView>> {
    return this.changes.run(actor, async (change) => {
      const { manager, operationId } = change;
      const settlement = await findSettlement(manager, actor.issuerId, name);
      const { id, token, underWay } = settlement;
      const status = statusOf(settlement);
      if (status === 'cancelled' || (status === 'cancelling' && underWay))
        return settlementView(settlement, this.networks);
      if (status === 'settled' || status === 'expired')
        throw conflict('settlement-ended', `The settlement has ${status}.`);

      change.audit('settlement.cancel-requested', tokenSubject(token), { id, reason });
      await change.enqueue([
        { kind: 'settlement.cancel', subject: id, tokenId: token.id, priority: Priority.revocation },
      ]);
      await sql(manager, 'update settlement set cancel_requested = true, operation_id = $2 where id = $1', [
        id,
        operationId,
      ]);
      const cancelling = { ...settlement, cancelRequested: true, operationId, underWay: true, failure: null };
      return settlementView(cancelling, this.networks);
    });
  }
}

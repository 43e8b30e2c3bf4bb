import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict, invalidInput } from '../common';
import { requireUnblockedTreasury } from '../payments';
import { entryOn, findOffering, type OfferingName, workOn } from './offering';
import { type OfferingView, readView } from './offering-view';
import { DEAD_END } from './read-terms';

/** Has the registry's owner give notice of another treasury, also after closing. */
export class ReplaceTreasury extends Command<Accepted<OfferingView>> {
  constructor(
    readonly actor: Actor,
    readonly name: OfferingName,
    readonly input: { treasury: string; reason: string },
  ) {
    super();
  }
}

@CommandHandler(ReplaceTreasury)
export class ReplaceTreasuryHandler implements ICommandHandler<ReplaceTreasury> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, name, input: { treasury, reason } }: ReplaceTreasury): Promise<Accepted<OfferingView>> {
    return this.changes.run(actor, async (change) => {
      const offering = await findOffering(change.manager, change.issuerId, name);
      const { address, token, terms } = offering;
      if (address === null) throw conflict('offering-not-deployed', "The offering's contract is not on the chain.");
      if (treasury === address) throw invalidInput([{ path: 'treasury', message: 'is the offering itself' }]);
      if ([token.address, terms.paymentToken, terms.pricing?.feed].includes(treasury)) {
        throw invalidInput([{ path: 'treasury', message: DEAD_END }]);
      }
      await requireUnblockedTreasury(change, treasury);
      change.audit(...entryOn(offering, 'offering.treasury-named', { treasury, reason }));
      await change.enqueue([{ ...workOn(offering), kind: 'offering.name-treasury', treasury }]);
      return readView(change.manager, offering.id);
    });
  }
}

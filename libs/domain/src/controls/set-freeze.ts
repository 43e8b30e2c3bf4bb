import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount } from '@gatehouse/modules';
import { type Accepted, Changes } from '../changes';
import { type Actor, DomainError } from '../common';
import { openWork } from '../operations';
import { STANDARDS } from '../standards';
import { findToken, readAmount, tokenSubject } from '../tokens';
import { type FreezeView, readFreeze } from './freezes.queries';

export class SetFreeze extends Command<Accepted<FreezeView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly freeze: { wallet: string; amount: string; reason: string },
  ) {
    super();
  }
}

@CommandHandler(SetFreeze)
export class SetFreezeHandler implements ICommandHandler<SetFreeze> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, freeze }: SetFreeze): Promise<Accepted<FreezeView>> {
    return this.changes.run(actor, async (change) => {
      const token = await findToken(change.manager, change.issuerId, symbol);
      const { wallet } = freeze;
      const units = readAmount(freeze.amount, token.decimals);
      const amount = formatAmount(units, token.decimals);
      const before = await readFreeze(change.manager, token, wallet);
      const capped = token.standard && STANDARDS[token.standard].refusesExcessFreeze;
      if (capped && units > readAmount(before.balance, token.decimals)) {
        const message = `${wallet} holds ${before.balance}, and no more can be frozen, because ${capped}.`;
        throw new DomainError('refused', 'control-not-supported', message);
      }
      if (before.amount === amount) {
        // A burn or a forced transfer that is under way may still lower it.
        const filter = { registryId: token.registryId, tokenId: token.id, subjects: [wallet] };
        if ((await openWork(change.manager, { ...filter, kinds: ['burn', 'forced'] })).length === 0) return before;
      }
      const details = { wallet, amount, previous: before.amount, reason: freeze.reason };
      change.audit('freeze.set', tokenSubject(token), details);
      await change.enqueue([{ kind: 'freeze', tokenId: token.id, wallet, amount: units.toString() }]);
      return { ...before, amount, pending: true };
    });
  }
}

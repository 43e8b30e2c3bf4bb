import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import type { Actor } from '../common';
import { findHolder, type HolderName, tokenSubject } from '../tokens';
import { lockupsOf, pickLockup, scheduleView } from './lockups.queries';

export class RemoveLockup extends Command<Accepted<{ id: string }>> {
  constructor(
    readonly actor: Actor,
    readonly lockup: HolderName & { id: string },
    readonly reason?: string,
  ) {
    super();
  }
}

@CommandHandler(RemoveLockup)
export class RemoveLockupHandler implements ICommandHandler<RemoveLockup> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, lockup, reason }: RemoveLockup): Promise<Accepted<{ id: string }>> {
    return this.changes.run(actor, async (change) => {
      const holder = await findHolder(change.manager, change.issuerId, lockup);
      const { token, ref, investorId } = holder;
      const { id, ...schedule } = pickLockup(await lockupsOf(change.manager, holder), lockup.id);
      const previous = scheduleView(schedule, token.decimals);
      change.audit('lockup.removed', tokenSubject(token), { ref, id, previous, reason });
      await change.enqueue([{ kind: 'lockup', tokenId: token.id, investorId, lockupId: id, terms: null }]);
      return { id };
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { Priority } from '../operations';
import { entryOn, findOffering, isClosed, type OfferingName, workOn } from './offering';
import { type OfferingView, readView } from './offering-view';

export class SetOfferingPaused extends Command<Accepted<OfferingView>> {
  constructor(
    readonly actor: Actor,
    readonly name: OfferingName,
    readonly input: { paused: boolean; reason: string },
  ) {
    super();
  }
}

@CommandHandler(SetOfferingPaused)
export class SetOfferingPausedHandler implements ICommandHandler<SetOfferingPaused> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, name, input: { paused, reason } }: SetOfferingPaused): Promise<Accepted<OfferingView>> {
    return this.changes.run(actor, async (change) => {
      const offering = await findOffering(change.manager, change.issuerId, name);
      if (isClosed(offering)) throw conflict('offering-closed', 'The offering is closed for good.');
      if (offering.paused !== paused || offering.pausedOnChain !== paused) {
        await sql(change.manager, 'update offering set paused = $2 where id = $1', [offering.id, paused]);
        change.audit(...entryOn(offering, paused ? 'offering.paused' : 'offering.unpaused', { reason }));
        await change.enqueue([
          paused
            ? { ...workOn(offering), kind: 'offering.pause', priority: Priority.stop }
            : { ...workOn(offering), kind: 'offering.unpause' },
        ]);
      }
      return readView(change.manager, offering.id);
    });
  }
}

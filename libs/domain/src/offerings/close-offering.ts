import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, type Change, Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { Priority } from '../operations';
import { entryOn, findOffering, type Offering, type OfferingName, workOn } from './offering';
import { type OfferingView, readView } from './offering-view';

export class CloseOffering extends Command<Accepted<OfferingView>> {
  constructor(
    readonly actor: Actor,
    readonly name: OfferingName,
    readonly reason: string,
  ) {
    super();
  }
}

export async function queueClosing(
  change: Change,
  offering: Offering,
  details: { cause: 'requested' | 'ended' | 'not-opened'; reason?: string },
): Promise<void> {
  await sql(change.manager, 'update offering set closed_at = coalesce(closed_at, now()) where id = $1', [offering.id]);
  change.audit(...entryOn(offering, 'offering.closed', details));
  await change.enqueue([{ ...workOn(offering), kind: 'offering.close', priority: Priority.stop }]);
}

@CommandHandler(CloseOffering)
export class CloseOfferingHandler implements ICommandHandler<CloseOffering> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, name, reason }: CloseOffering): Promise<Accepted<OfferingView>> {
    return this.changes.run(actor, async (change) => {
      const offering = await findOffering(change.manager, change.issuerId, name);
      // An earlier closing may have been cancelled before it was signed.
      const isLive = offering.address !== null && !offering.closedOnChain;
      if (offering.closedAt === null || isLive) await queueClosing(change, offering, { cause: 'requested', reason });
      return readView(change.manager, offering.id);
    });
  }
}

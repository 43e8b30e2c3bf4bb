import { Injectable } from '@nestjs/common';
import type { Block } from '@gatehouse/chain';
import { Change } from '../changes';
import { workerActor } from '../common';
import { networkNow, type NetworkSession } from '../networks';
import type { ChainExtension, ShiftHooks } from '../worker';
import { queueClosing } from './close-offering';
import { OFFERING_READERS } from './facts';
import { selectOfferings } from './offering';
import { Announcer } from './announcer';
import { watchHandChanges } from './hand-changes';
import { OFFERING_PLANNERS } from './planners';

const DUE = 'closed_at is null and closes_at <= $2 and network = $1';

/** An offering that has ended needs its roles no more. Tells whether it closed one. */
async function closeEnded({ manager, network }: NetworkSession, head: Block): Promise<boolean> {
  const values = [network.name, networkNow(head.timestamp)];
  if ((await selectOfferings(manager, `${DUE} limit 1`, values)).length === 0) return false;
  return manager.transaction(async (transaction) => {
    const [offering] = await selectOfferings(
      transaction,
      `${DUE} limit 1 for no key update of offering skip locked`,
      values,
    );
    if (!offering) return false;
    const change = new Change(transaction, workerActor(offering.token.issuerId));
    await queueClosing(change, offering, { cause: 'ended' });
    await change.finish();
    return true;
  });
}

@Injectable()
export class OfferingsExtension implements ChainExtension {
  readonly planners = OFFERING_PLANNERS;
  readonly readers = OFFERING_READERS;

  onShift(session: NetworkSession): ShiftHooks {
    const announcer = new Announcer(session);
    return {
      onBlocks(manager, _stretch, { facts }): Promise<void> {
        announcer.notice(facts);
        return watchHandChanges(manager, facts);
      },
      onReorg: (manager, ancestor) => announcer.retract(manager, ancestor),
      async tend(head): Promise<boolean> {
        const announced = await announcer.announce(head);
        return (await closeEnded(session, head)) || announced;
      },
    };
  }
}

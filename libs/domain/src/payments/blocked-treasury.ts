import type { Change } from '../changes';
import { DomainError } from '../common';
import { wantedBlocked } from '../mirror';

/** No contract pays a blocked treasury, so money that is meant for one would be stuck. */
export async function requireUnblockedTreasury({ manager, issuerId }: Change, treasury: string): Promise<void> {
  if ((await wantedBlocked(manager, issuerId, [treasury])).has(treasury)) {
    throw new DomainError('refused', 'treasury-blocked', `The treasury ${treasury} is blocked.`);
  }
}

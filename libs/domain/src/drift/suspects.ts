import { isDeepStrictEqual } from 'node:util';
import { getAddress, toBeHex } from 'ethers';
import type { AppliedFact } from '../indexer';
import { scheduleOf } from './examine-one-time-writes';
import type { DriftKind, Suspect } from './finding';

export interface SuspectContext {
  /** Null when the fact is the registry's. */
  tokenId: string | null;
  tokenIdAt: (address: string) => string | undefined;
  /** The transaction also burned, forced or recovered tokens, which changes frozen amounts by itself. */
  movedTokens: boolean;
}

/** What to look at after a fact was changed by a transaction that is not ours. */
export function suspectsOf(fact: AppliedFact, { tokenId, tokenIdAt, movedTokens }: SuspectContext): Suspect[] {
  const { subject, key, previous } = fact;
  const suspect = (kind: DriftKind, about: string = subject, token: string | null = tokenId): Suspect => ({
    kind,
    tokenId: token,
    subject: about,
    wanted: previous,
    transactionHash: fact.log.transactionHash || null,
  });
  switch (fact.kind) {
    case 'record':
      return [suspect('record'), suspect('block')];
    case 'claim':
      return [suspect('claims')];
    case 'role':
    case 'policy':
    case 'manager':
    case 'holder-dates':
      return [suspect(fact.kind)];
    case 'paused':
      return [suspect('pause')];
    case 'listed':
      return [tokenIdAt(subject)].flatMap((listed) => (listed ? [suspect('retired', '', listed)] : []));
    case 'frozen':
      return movedTokens ? [] : [suspect('freeze')];
    case 'lockup':
      return isDeepStrictEqual(scheduleOf(previous), scheduleOf(fact.value))
        ? []
        : [suspect('lockup', `${subject} ${key}`)];
    case 'approval':
      return [suspect('approval', `${subject} ${getAddress(toBeHex(key, 20))}`)];
    default:
      return [];
  }
}

/** The kind of queued work that would lift what this change has just put in place. */
export function liftedBy({ kind, previous, value }: AppliedFact): 'unblock' | 'unpause' | undefined {
  const blocked = (record: unknown): boolean => (record as { blocked: boolean } | null)?.blocked === true;
  if (kind === 'record' && blocked(value) && !blocked(previous)) return 'unblock';
  return kind === 'paused' && value !== null && previous === null ? 'unpause' : undefined;
}

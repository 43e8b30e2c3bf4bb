import { readFactMap } from '../ledger';
import { type Difference, eachSuspect } from './finding';

declare module '../ledger' {
  interface FactValues {
    /** Subject: what differs in a contract of someone else's, which only its views can tell. */
    'drift.attachment': Difference;
  }
}

/** The feature that knows the contract has compared it, and left its finding with `noteDifference`. */
export const examineAttachment = eachSuspect(async ({ manager }, { subject }, tokenId) =>
  (await readFactMap(manager, tokenId, 'drift.attachment', [subject])).get(subject),
);

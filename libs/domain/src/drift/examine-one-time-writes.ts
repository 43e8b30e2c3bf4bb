import { isDeepStrictEqual } from 'node:util';
import { type FactValues, readFactMap, readFacts } from '../ledger';
import { eachSuspect } from './finding';

// The database keeps no wanted freezes, lockups or approvals, so these compare with the value before the change.
// A change that gives a holder more freedom is put back; one that takes freedom away waits for a decision.

export const examineFreeze = eachSuspect(async ({ manager }, { subject: wallet, wanted }, tokenId) => {
  const before = (wanted as string | null) ?? '0';
  const actual = (await readFactMap(manager, tokenId, 'frozen', [wallet])).get(wallet) ?? '0';
  if (actual === before) return undefined;
  const raised = BigInt(actual) > BigInt(before);
  return {
    message: raised
      ? `More of ${wallet} was frozen on chain. Set its frozen amount to keep or to lift that.`
      : `Frozen tokens of ${wallet} were freed on chain.`,
    wanted: before,
    actual,
    repair: raised ? [] : [{ kind: 'freeze', tokenId, wallet, amount: before }],
  };
});

/** A lockup without what was struck off it, which the chain changes by itself. */
export function scheduleOf(lockup: unknown): Omit<FactValues['lockup'], 'struck'> | null {
  if (!lockup) return null;
  const { amount, start, duration, step, cliff } = lockup as FactValues['lockup'];
  return { amount, start, duration, step, cliff };
}

/** Subject: the investor's number and the lockup's id. */
export const examineLockup = eachSuspect(async ({ manager }, { subject, wanted }, tokenId) => {
  const [investorId = '', lockupId = ''] = subject.split(' ');
  const found = (await readFacts(manager, tokenId, 'lockup', [investorId])).find(({ key }) => key === lockupId);
  const [before, actual] = [scheduleOf(wanted), scheduleOf(found?.value)];
  if (isDeepStrictEqual(before, actual)) return undefined;
  return {
    message: before
      ? `Lockup ${lockupId} was changed or removed on chain.`
      : `Lockup ${lockupId} was added on chain. Accept it, or remove it.`,
    wanted: before,
    actual,
    repair: before ? [{ kind: 'lockup', tokenId, investorId, lockupId, terms: before }] : [],
  };
});

/** Subject: the two wallets. An approval that is used up or withdrawn lets nobody through, and is no drift. */
export const examineApproval = eachSuspect(async ({ manager }, { subject, wanted }, tokenId) => {
  const [from = '', to = ''] = subject.split(' ');
  const actual = (await readFacts(manager, tokenId, 'approval', [from], BigInt(to))).find(
    ({ value }) => value.to === to,
  )?.value;
  const before = (wanted as FactValues['approval'] | null) ?? { to, allowance: '0', expiresAt: 0 };
  if (!actual || (BigInt(actual.allowance) <= BigInt(before.allowance) && actual.expiresAt <= before.expiresAt)) {
    return undefined;
  }
  return {
    message: `An approval from ${from} to ${to} was made or widened on chain.`,
    wanted: before,
    actual,
    repair: [{ kind: 'approval', tokenId, from, ...before }],
  };
});

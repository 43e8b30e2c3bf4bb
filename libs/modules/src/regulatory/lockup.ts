import { defineRule } from '../definition';
import { lockedByAll } from '../lockups';
import type { Lockup } from '../state';

/** The first time after `at` at which no more than `most` is locked. What is locked only falls, so halving finds it. */
function releaseOf(lockups: readonly Lockup[], most: bigint, at: number): number {
  let tooEarly = at;
  let enough = Math.max(at + 1, ...lockups.map(({ start, duration }) => start + duration));
  while (enough - tooEarly > 1) {
    const middle = Math.floor((tooEarly + enough) / 2);
    if (lockedByAll(lockups, middle) <= most) enough = middle;
    else tooEarly = middle;
  }
  return enough;
}

export const lockup = defineRule({
  name: 'lockup',
  description: "Refuses a transfer that would take the sender's holding below what its lockups still lock.",
  on: ['transfer'],
  subject: 'sender',
  params: ({ z }) => z.strictObject({}),
  example: {},
  prepare: (_, { format }) => ({
    limits({ sender, amount, at }) {
      if (!sender?.investor.lockups.length) return [];
      const { holding, lockups } = sender.investor;
      const locked = lockedByAll(lockups, at);
      return [
        {
          allows: [{ max: holding - locked }],
          message: () =>
            `The sender would keep ${format.amount(holding - amount)}, and its lockups still lock ${format.amount(locked)}.`,
          until: () => releaseOf(lockups, holding - amount, at),
        },
      ];
    },
  }),
  encode: () => ({ contract: 'LockupRule', params: [] }),
});

import { type Limit, defineRule } from '../definition';
import { closedUntil } from './limits';

export const holderDates = defineRule({
  name: 'holder-dates',
  description:
    "Refuses a transfer before the sender's `canSendAfter` or the receiver's `canReceiveAfter` for this token.",
  on: ['transfer'],
  subject: 'each party',
  params: ({ z }) => z.strictObject({}),
  example: {},
  prepare: (_, { format }) => ({
    limits({ sender, receiver, at }) {
      const before = (date: number | null | undefined, party: 'sender' | 'receiver', verb: string): Limit[] =>
        date && at < date
          ? [{ ...closedUntil(date, () => `The ${party} may not ${verb} before ${format.time(date)}.`), party }]
          : [];
      return [
        ...before(sender?.investor.canSendAfter, 'sender', 'send'),
        ...before(receiver.investor.canReceiveAfter, 'receiver', 'receive'),
      ];
    },
  }),
  encode: () => ({ contract: 'HolderDatesRule', params: [] }),
});

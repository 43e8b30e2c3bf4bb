import { defineRule } from '../definition';
import { holdingsUpTo, upTo, warnOfZero } from './limits';

export const maxBalance = defineRule({
  name: 'max-balance',
  description: "Refuses a move that would take the receiver's holding above `max`.",
  on: ['transfer', 'mint'],
  subject: 'receiver',
  params: ({ z, amount }) => z.strictObject({ max: amount.describe('The most that one investor may hold.') }),
  example: { max: '1000000' },
  prepare: ({ max }, { format }) => ({
    ...upTo(
      ({ receiver }) => max - receiver.investor.holding,
      ({ receiver, amount }) =>
        `The receiver would hold ${format.amount(receiver.investor.holding + amount)}, and the cap is ${format.amount(max)}.`,
    ),
    holderExcess: ({ holding }) =>
      holding > max ? `It holds ${format.amount(holding)}, and the cap is ${format.amount(max)}.` : null,
  }),
  warnings: ({ max }) => warnOfZero(max, 'max', 'the rule refuses every move'),
  bounds: ({ max }) => holdingsUpTo(max),
  encode: ({ max }) => ({ contract: 'MaxBalanceRule', params: [['uint256', max]] }),
});

import { defineRule } from '../definition';
import { holdingsUpTo, upTo, warnOfZero } from './limits';

export const supplyCap = defineRule({
  name: 'supply-cap',
  description: 'Refuses a mint that would take the supply above `max`. A burn makes room again.',
  on: ['mint'],
  subject: null,
  params: ({ z, amount }) => z.strictObject({ max: amount.describe('The largest supply.') }),
  example: { max: '10000000' },
  prepare: ({ max }, { format }) => ({
    ...upTo(
      ({ supply }) => max - supply,
      ({ supply, amount }) =>
        `The supply would be ${format.amount(supply + amount)}, and the cap is ${format.amount(max)}.`,
    ),
    groupExcess: (_census, { supply }) =>
      supply > max
        ? [{ group: '', message: `The supply is ${format.amount(supply)}, and the cap is ${format.amount(max)}.` }]
        : [],
  }),
  warnings: ({ max }) => warnOfZero(max, 'max', 'nothing can be minted'),
  bounds: ({ max }) => holdingsUpTo(max),
  encode: ({ max }) => ({ contract: 'SupplyCapRule', params: [['uint256', max]] }),
});

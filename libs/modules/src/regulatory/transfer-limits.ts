import { MaxUint256 } from 'ethers';
import { defineRule } from '../definition';
import { MOVED, warnOfZero } from './limits';

export const transferLimits = defineRule({
  name: 'transfer-limits',
  description: 'Refuses an amount below `min` or above `max`. Give one or both.',
  on: ['transfer'],
  alsoOn: ['mint'],
  subject: 'sender',
  params: ({ z, amount }) =>
    z
      .strictObject({
        min: amount.optional().describe('The least that one move may carry.'),
        max: amount.optional().describe('The most that one move may carry.'),
      })
      .refine(({ min, max }) => min !== undefined || max !== undefined, 'must have "min", "max" or both')
      .refine(({ min = 0n, max = min }) => min <= max, { path: ['min'], error: 'must not be above "max"' }),
  example: { min: '1', max: '100000' },
  prepare: ({ min = 0n, max }, { format }) => ({
    limits: ({ amount }) => [
      {
        allows: [{ min, max }],
        message: () =>
          `The amount is ${format.amount(amount)}, and the ` +
          (max === undefined || amount < min
            ? `minimum is ${format.amount(min)}.`
            : `maximum is ${format.amount(max)}.`),
      },
    ],
  }),
  warnings: ({ max }) => warnOfZero(max, 'max', 'the rule refuses every move'),
  bounds: ({ min, max }) => [{ on: MOVED, min, max }],
  encode: ({ min = 0n, max = MaxUint256 }) => ({
    contract: 'TransferLimitsRule',
    params: [
      ['uint256', min],
      ['uint256', max],
    ],
  }),
});

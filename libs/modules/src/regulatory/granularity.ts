import { defineRule } from '../definition';
import { MOVED } from './limits';

export const granularity = defineRule({
  name: 'granularity',
  description: 'Refuses an amount that is not a multiple of `step`.',
  on: ['transfer', 'mint'],
  subject: 'sender',
  params: ({ z, amount }) =>
    z.strictObject({
      step: amount.refine((step) => step > 0n, 'must be above 0').describe('The size of one lot of tokens.'),
    }),
  example: { step: '1' },
  prepare: ({ step }, { format }) => ({
    limits: ({ amount }) => [
      {
        allows: [{}],
        step,
        message: () => `The amount is ${format.amount(amount)}, which is not a multiple of ${format.amount(step)}.`,
      },
    ],
  }),
  bounds: ({ step }) => [{ on: MOVED, min: step, step }],
  encode: ({ step }) => ({ contract: 'GranularityRule', params: [['uint256', step]] }),
});

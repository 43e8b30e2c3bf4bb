import { type Limit, defineRule } from '../definition';
import { HELD, warnOfZero } from './limits';

export const minHolding = defineRule({
  name: 'min-holding',
  description: 'Refuses a move that would leave either party with a holding above zero and below `min`.',
  on: ['transfer', 'mint'],
  subject: 'each party',
  params: ({ z, amount }) => z.strictObject({ min: amount.describe('The least that a holder may hold.') }),
  example: { min: '10' },
  prepare: ({ min }, { format }) => ({
    limits({ sender, receiver, amount }) {
      const minimum = `and the minimum holding is ${format.amount(min)}.`;
      const ofReceiver: Limit = {
        party: 'receiver',
        allows: [{ min: min - receiver.investor.holding }],
        message: () => `The receiver would hold ${format.amount(receiver.investor.holding + amount)}, ${minimum}`,
      };
      if (!sender) return [ofReceiver];
      const { holding } = sender.investor;
      const ofSender: Limit = {
        party: 'sender',
        allows: [{ max: holding - min }, { min: holding }],
        message: () => `The sender would keep ${format.amount(holding - amount)}, ${minimum}`,
      };
      return [ofSender, ofReceiver];
    },
  }),
  warnings: ({ min }) => warnOfZero(min, 'min', 'the rule refuses nothing'),
  bounds: ({ min }) => [{ on: HELD, min }],
  encode: ({ min }) => ({ contract: 'MinHoldingRule', params: [['uint256', min]] }),
});

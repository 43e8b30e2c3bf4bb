import { defineRule } from '../definition';

export const wholeBalance = defineRule({
  name: 'whole-balance',
  description: "Refuses a transfer of anything but the sender's whole holding, over all its wallets.",
  on: ['transfer'],
  subject: 'sender',
  params: ({ z }) => z.strictObject({}),
  example: {},
  prepare: (_, { format }) => ({
    limits({ sender, amount }) {
      if (!sender) return [];
      const { holding } = sender.investor;
      const message = (): string =>
        `The amount is ${format.amount(amount)}, and only the sender's whole holding of ${format.amount(holding)} may move.`;
      return [{ allows: [{ min: holding, max: holding }], message }];
    },
  }),
  encode: () => ({ contract: 'WholeBalanceRule', params: [] }),
});

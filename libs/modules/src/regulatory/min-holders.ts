import { defineRule } from '../definition';
import { FACT_TEST } from '../encoding';
import { countOf, holdersIn, optionalGroup, tally } from './census';
import { warnOfZero } from './limits';

export const minHolders = defineRule({
  name: 'min-holders',
  description: 'Refuses a transfer that would lower the number of holders below `min`.',
  on: ['transfer'],
  subject: null,
  params: (kit) =>
    kit.z.strictObject({
      min: kit.z.int().min(0).describe('The fewest holders there may be.'),
      among: optionalGroup(kit, 'Count only these investors.'),
    }),
  example: { min: 2 },
  prepare: ({ min, among }) => ({
    grouping: among.by,
    limits(move) {
      const [seller, buyer] = [move.sender?.investor, move.receiver.investor];
      const seatIsTakenOver = buyer.holding === 0n && among.has(buyer.facts);
      if (!seller || !among.has(seller.facts) || seatIsTakenOver) return [];
      const { holders } = tally(move, (facts) => among.has(facts));
      if (holders > min) return [];
      const message = (): string =>
        `The token would have ${holdersIn(holders - 1, among.label)}, and the minimum is ${min}.`;
      return [{ allows: [{ max: seller.holding - 1n }], message }];
    },
  }),
  warnings: ({ min }) => warnOfZero(min, 'min', 'the rule refuses nothing'),
  bounds: ({ min, among }) => [{ on: countOf(among), min: BigInt(min) }],
  encode: ({ min, among }, context) => ({
    contract: 'MinHoldersRule',
    tally: true,
    constructorArgs: [[FACT_TEST, context.group(among)]],
    params: [['uint256', min]],
  }),
});

import { defineRule } from '../definition';
import { FACT_TEST } from '../encoding';
import { tally } from './census';
import { warnOfZero } from './limits';
import { describeHeld, describeShare, encodeShare, shareOf, withinShare } from './shares';

export const groupOwnership = defineRule({
  name: 'group-ownership',
  description:
    'Refuses a move that brings tokens into a group from outside, ' +
    "if the group's total would be above a share of the supply after the move.",
  on: ['transfer'],
  alsoOn: ['mint'],
  subject: null,
  params: ({ z, among, percent }) =>
    z.strictObject({
      among: among
        .refine(({ conditions }) => conditions.length > 0, 'must have at least 1 item')
        .describe('Who is in the group.'),
      percent: percent.describe('The largest share that the group may hold.'),
    }),
  example: { among: [{ module: 'country', params: { allow: ['US'] } }], percent: '50' },
  prepare: ({ among, percent }, { format }) => ({
    grouping: among.by,
    limits(move) {
      const { sender, receiver } = move;
      if (!among.has(receiver.investor.facts) || (sender && among.has(sender.investor.facts))) return [];
      const { total } = tally(move, (facts) => among.has(facts));
      const message = (): string =>
        `The holders who are ${among.label} would hold ${describeShare(total, percent, move, format)}`;
      return [{ allows: withinShare(total, percent, move), message }];
    },
    groupExcess(census, { supply }) {
      const { total } = tally({ census: () => census }, (facts) => among.has(facts));
      if (total <= shareOf(supply, percent)) return [];
      const message = `The holders who are ${among.label} hold ${describeHeld(total, percent, supply, format)}`;
      return [{ group: '', message }];
    },
  }),
  warnings: ({ percent }) => warnOfZero(percent, 'percent', 'no token can enter the group'),
  encode: ({ among, percent }, context) => ({
    contract: 'GroupOwnershipRule',
    tally: true,
    constructorArgs: [[FACT_TEST, context.group(among)]],
    params: encodeShare(percent),
  }),
});

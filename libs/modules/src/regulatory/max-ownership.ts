import { defineRule } from '../definition';
import { WHOLE } from '../values';
import { warnOfZero } from './limits';
import { describeHeld, describeShare, encodeShare, shareOf, withinShare } from './shares';

export const maxOwnership = defineRule({
  name: 'max-ownership',
  description: "Refuses a move that would take the receiver's holding above a share of the supply after the move.",
  on: ['transfer'],
  alsoOn: ['mint'],
  subject: 'receiver',
  params: ({ z, percent }) =>
    z.strictObject({ percent: percent.describe('The largest share that one investor may hold.') }),
  example: { percent: '9.9' },
  prepare: ({ percent }, { format }) => ({
    limits(move) {
      const { holding } = move.receiver.investor;
      const message = (): string => `The receiver would hold ${describeShare(holding, percent, move, format)}`;
      return [{ allows: withinShare(holding, percent, move), message }];
    },
    holderExcess: ({ holding }, { supply }) =>
      holding > shareOf(supply, percent) ? `It holds ${describeHeld(holding, percent, supply, format)}` : null,
  }),
  warnings: ({ percent }, { on, narrowed }) =>
    on.includes('mint') && !narrowed && percent < WHOLE
      ? [{ path: '', message: "refuses a token's first mint, which is all of the supply; exempt a treasury" }]
      : warnOfZero(percent, 'percent', 'the rule refuses every move'),
  encode: ({ percent }) => ({ contract: 'MaxOwnershipRule', params: encodeShare(percent) }),
});

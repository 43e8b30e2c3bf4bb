import { MaxUint256 } from 'ethers';
import { defineRule } from '../definition';
import { closedUntil, warnIfPast } from './limits';

export const deny = defineRule({
  name: 'deny',
  description: 'Refuses every move that it applies to, until a time or for good. Use `when` to say between whom.',
  on: ['transfer'],
  alsoOn: ['mint'],
  subject: 'sender',
  params: ({ z, time }) => z.strictObject({ until: time.optional().describe('The first second that is open.') }),
  example: { until: '2030-06-01' },
  prepare: ({ until }, { format }) => ({
    limits({ operation, at }) {
      if (until !== undefined && at >= until) return [];
      const subject = operation === 'mint' ? 'Mints to this receiver' : 'Transfers between these parties';
      return [
        closedUntil(
          until ?? null,
          () => `${subject} are barred${until === undefined ? '' : ` until ${format.time(until)}`}.`,
        ),
      ];
    },
  }),
  warnings: ({ until }, context) =>
    until === undefined && !context.narrowed
      ? [{ path: '', message: `has no "until", "when" or "exempt", so it refuses every ${context.on.join(' and ')}` }]
      : warnIfPast(until, 'until', context),
  encode: ({ until }) => ({ contract: 'DenyRule', params: [['uint256', until ?? MaxUint256]] }),
});

import { defineRule } from '../definition';
import { LATEST_TIME } from '../values';
import { closedUntil, warnIfPast } from './limits';

export const blackout = defineRule({
  name: 'blackout',
  description: 'Refuses every move from `start` until `end` and, with `every`, in each later repeat of that span.',
  on: ['transfer'],
  alsoOn: ['mint'],
  subject: 'sender',
  params: ({ z, time, seconds }) =>
    z
      .strictObject({
        start: time.describe('The first second that is closed.'),
        end: time.describe('The first second that is open again.'),
        every: seconds.optional().describe('The time from one start to the next.'),
      })
      .refine(({ start, end }) => start < end, { path: ['end'], error: 'must be after "start"' }),
  example: { start: '2030-03-15', end: '2030-04-01', every: 7862400 },
  prepare: ({ start, end, every }, { format }) => ({
    limits({ at }) {
      const length = end - start;
      const began = every ? at - ((at - start) % every) : start;
      if (at < start || at >= began + length) return [];
      if (every && every <= length) {
        return [
          closedUntil(null, () => `A blackout has lasted since ${format.time(start)}, and repeats without a gap.`),
        ];
      }
      const ends = Math.min(began + length, LATEST_TIME);
      const message = (): string => `A blackout lasts from ${format.time(began)} until ${format.time(ends)}.`;
      return [{ ...closedUntil(began + length, message), recurs: every ? { start, length, every } : undefined }];
    },
  }),
  warnings({ start, end, every }, context) {
    if (!every) return warnIfPast(end, 'end', context);
    return every > end - start ? [] : [{ path: 'every', message: 'is no longer than the blackout, so it never ends' }];
  },
  encode: ({ start, end, every = 0 }) => ({
    contract: 'BlackoutRule',
    params: [
      ['uint256', start],
      ['uint256', end],
      ['uint256', every],
    ],
  }),
});

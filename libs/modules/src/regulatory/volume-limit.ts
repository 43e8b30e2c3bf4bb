import { defineRule, type RuleMove } from '../definition';
import { MOVED, upTo, warnOfZero } from './limits';
import { encodeShare, shareOf } from './shares';

const MOST_PERIODS = 366;

export const volumeLimit = defineRule({
  name: 'volume-limit',
  description:
    'Refuses a transfer that would take what the sender has sent in the last `periods` periods above a limit: ' +
    'either `max`, or `percent` of the supply. Periods count from the Unix epoch.',
  on: ['transfer'],
  subject: 'sender',
  params: ({ z, amount, percent, seconds }) =>
    z
      .strictObject({
        max: amount.optional().describe('The most that one investor may send.'),
        percent: percent.optional().describe('The same, as a share of the supply.'),
        period: seconds.optional().describe('The length of one period. Without it, the limit is for life.'),
        periods: z.int().min(1).max(MOST_PERIODS).default(1).describe('How many periods count, this one included.'),
      })
      .refine(({ max, percent: share }) => (max === undefined) !== (share === undefined), {
        error: 'must have either "max" or "percent"',
      })
      .refine(({ period, periods }) => period !== undefined || periods === 1, {
        path: ['periods'],
        error: 'needs a "period"',
      }),
  example: { max: '10000', period: 86400, periods: 7 },
  stateKey: ({ period = 0, periods }) => `${period}x${periods}`,
  prepare({ max, percent = 0n, period, periods }, { format, cellsOf, totalOf }) {
    const periodAt = (at: number): bigint => (period ? BigInt(Math.floor(at / period)) : 0n);
    // Making a bigint takes longer than the rest of the rule, and nearly all moves are asked about in the same period.
    let last = { first: 0, key: 0n };
    const firstCell = (at: number): bigint => {
      const first = period ? Math.max(0, Math.floor(at / period) - periods + 1) : 0;
      if (first !== last.first) last = { first, key: BigInt(first) };
      return last.key;
    };
    const window = period
      ? `within ${periods === 1 ? 'this period' : `${periods} periods`} of ${format.span(period)}`
      : 'in all';
    const share = max === undefined ? ` (${format.percent(percent)} of the supply)` : '';
    const limitOf = ({ supply }: RuleMove): bigint => max ?? shareOf(supply, percent);
    const usedBy = ({ sender, at }: RuleMove): bigint => (sender ? totalOf(sender, firstCell(at)) : 0n);
    const message = (move: RuleMove): string =>
      `The sender would have sent ${format.amount(usedBy(move) + move.amount)} ${window}, ` +
      `and the limit is ${format.amount(limitOf(move))}${share}.`;
    const until = (move: RuleMove): number | null => {
      if (!period || !move.sender) return null;
      const usage = [...cellsOf(move.sender)].filter(([key]) => key >= firstCell(move.at));
      let excess = usedBy(move) + move.amount - limitOf(move);
      for (const [key, sent] of usage.sort(([a], [b]) => Number(a - b))) {
        excess -= sent;
        if (excess <= 0n) return (Number(key) + periods) * period;
      }
      return null;
    };
    return {
      ...upTo((move) => limitOf(move) - usedBy(move), message, until),
      firstCell,
      record({ sender, amount, at }) {
        const key = periodAt(at);
        return sender ? [{ wallet: sender, key, value: (cellsOf(sender).get(key) ?? 0n) + amount }] : [];
      },
    };
  },
  warnings: ({ max, percent }) =>
    warnOfZero(max ?? percent, max === undefined ? 'percent' : 'max', 'the rule refuses every transfer'),
  bounds: ({ max }) => [{ on: MOVED, max }],
  encode: ({ max = 0n, percent, period = 0, periods }) => ({
    contract: 'VolumeLimitRule',
    hookIgnoresHoldings: true,
    constructorArgs: [
      ['uint40', period],
      ['uint16', periods],
    ],
    params: [['uint256', max], ...(percent === undefined ? encodeShare(0n, 0n) : encodeShare(percent))],
  }),
});

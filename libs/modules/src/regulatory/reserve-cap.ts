import { id } from 'ethers';
import { numberOf, wordsOf } from '../answers';
import { type GroupExcess, type Limit, type Moment, type RuleMove, type Standstill, defineRule } from '../definition';
import { LATEST_TIME } from '../values';
import { closedUntil } from './limits';

const LATEST_ROUND_DATA = id('latestRoundData()').slice(0, 10);
const DECIMALS = id('decimals()').slice(0, 10);
const ROUND_WORDS = 5;
const MOST_DECIMALS = 36n;

export const reserveCap = defineRule({
  name: 'reserve-cap',
  description:
    'Refuses a mint that would take the supply above the reserves in a Chainlink-style feed, ' +
    'and every mint while the feed is stale, negative or failing.',
  on: ['mint'],
  subject: null,
  params: ({ z, address, seconds }) =>
    z.strictObject({
      feed: address.describe('A contract with `latestRoundData` and `decimals`, which counts in whole tokens.'),
      maxAge: seconds.describe('The greatest age at which an answer is still fresh.'),
    }),
  example: { feed: '0x3333333333333333333333333333333333333333', maxAge: 86400 },
  references: ({ feed }) => [{ kind: 'contract', name: feed, path: 'feed' }],
  prepare({ feed, maxAge }, { decimals, format }) {
    const roundCall = { to: feed, data: LATEST_ROUND_DATA };
    const decimalsCall = { to: feed, data: DECIMALS };
    const closed = (fault: string, until: number | null = null): Limit =>
      closedUntil(until, () => `The reserve feed ${feed} ${fault}.`);

    /** The reserves in base units, or the refusal of a feed that cannot be used. */
    function reservesAt(move: Moment): bigint | Limit {
      const [, answer, , updatedAt] = wordsOf(move.answer(roundCall), ROUND_WORDS) ?? [];
      const feedDecimals = numberOf(move.answer(decimalsCall));
      if (answer === undefined || updatedAt === undefined || feedDecimals === null || feedDecimals > MOST_DECIMALS) {
        return closed('gave no usable answer');
      }
      if (BigInt.asIntN(256, answer) < 0n) return closed('reports negative reserves');
      const updated = Number(updatedAt);
      if (updated > move.at) return closed('dates its answer in the future', updated > LATEST_TIME ? null : updated);
      if (move.at - updated > maxAge) {
        return closed(`was last updated at ${format.time(updated)}, and may be at most ${format.span(maxAge)} old`);
      }
      return (answer * 10n ** BigInt(decimals)) / 10n ** feedDecimals;
    }

    function groupExcess(_census: unknown, token: Standstill): GroupExcess[] {
      const reserves = reservesAt(token);
      if (typeof reserves !== 'bigint' || token.supply <= reserves) return [];
      const message = `The supply is ${format.amount(token.supply)}, and the reserves are ${format.amount(reserves)}.`;
      return [{ group: '', message }];
    }

    function limit(move: RuleMove): Limit {
      const reserves = reservesAt(move);
      if (typeof reserves !== 'bigint') return reserves;
      return {
        allows: [{ max: reserves - move.supply }],
        message: () =>
          `The supply would be ${format.amount(move.supply + move.amount)}, and the reserves are ${format.amount(reserves)}.`,
      };
    }
    return { calls: () => [roundCall, decimalsCall], limits: (move) => [limit(move)], groupExcess };
  },
  encode: ({ feed, maxAge }) => ({
    contract: 'ReserveCapRule',
    params: [
      ['address', feed],
      ['uint256', maxAge],
    ],
  }),
});

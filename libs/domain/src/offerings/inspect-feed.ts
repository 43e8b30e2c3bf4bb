import { type ChainClient, type FeedPricing, priceFeedAbi, probeCalls } from '@gatehouse/chain';
import { formatSpan } from '@gatehouse/modules';
import { dataLength, dataSlice, fromTwos } from 'ethers';
import { wordOf } from '../payments';

const MAX_FEED_DECIMALS = 36n;
const ROUND_LENGTH = 5 * 32;

export interface FeedFault {
  /** It does not answer as a feed does, so waiting will not help. */
  lasting: boolean;
  /** Reads on from "the feed". */
  message: string;
}

/** Words for why a feed gives no price. The offering's contract alone decides whether it does. */
export async function inspectFeed(
  client: ChainClient,
  { feed, maxAge }: FeedPricing,
  now: number,
): Promise<FeedFault | undefined> {
  const [decimalsAnswer, round] = await probeCalls(client, [
    { to: feed, data: priceFeedAbi.encodeFunctionData('decimals') },
    { to: feed, data: priceFeedAbi.encodeFunctionData('latestRoundData') },
  ]);
  const decimals = wordOf(decimalsAnswer);
  if (decimals === undefined || !round?.success || dataLength(round.data) !== ROUND_LENGTH) {
    return { lasting: true, message: 'does not answer decimals() and latestRoundData() on this network' };
  }
  if (decimals > MAX_FEED_DECIMALS) return { lasting: true, message: `has more than ${MAX_FEED_DECIMALS} decimals` };

  const answer = fromTwos(dataSlice(round.data, 32, 64), 256);
  const age = BigInt(now) - BigInt(dataSlice(round.data, 96, 128));
  if (answer <= 0n) return { lasting: false, message: `reports ${answer === 0n ? 'zero' : 'a negative price'}` };
  if (age < 0n) return { lasting: false, message: 'reports a price that is dated in the future' };
  return age > maxAge ? { lasting: false, message: `has not reported for more than ${formatSpan(maxAge)}` } : undefined;
}

import type { Block, ChainClient, Log } from '../rpc/chain-client';
import { RpcRefusal, RpcUnavailable } from '../rpc/errors';

const ADDRESSES_PER_REQUEST = 500;
const WIDEST_RANGE = 10_000;
const FIRST_STRIDE = 64;
const FASTEST_GROWTH = 4;
/** What one step should bring. It bounds the worker's memory, and how long a block or a pause waits behind a reindex. */
export const LOGS_PER_STEP = 5000;
/** A stride that grew over quiet blocks can run into busy ones. Past this many logs, the rest is read again later. */
const MOST_LOGS_PER_STEP = 2 * LOGS_PER_STEP;
const LOG_LIMIT = /range|limit|exceed|too (many|large|wide|big)|more than|size|timed? ?out|max(imum)? results/i;
const SUGGESTED_RANGE = /\[(0x[0-9a-f]+),\s*(0x[0-9a-f]+)\]/i;

/** Reads logs within whatever limits the provider turns out to have. */
export class LogReader {
  /** The blocks that the provider gives at once. */
  private width = WIDEST_RANGE;
  /** The blocks that held about a step's logs last time. */
  private stride = FIRST_STRIDE;

  constructor(private readonly client: ChainClient) {}

  /** Asked by hash, a node that lacks the block must say so; asked by range, some answer "no logs". */
  async ofBlock(block: Block, addresses: string[]): Promise<Log[]> {
    if (block.transactions.length === 0) return [];
    const logs = await this.read(addresses, { blockHash: block.hash });
    if (logs.some(({ blockHash }) => blockHash !== block.hash)) {
      throw new RpcUnavailable(`The node answered with logs of another block than ${block.hash}`);
    }
    return logs;
  }

  /** Reads from `from` as far towards `to` as the provider allows in one go. */
  async ofRange(from: number, to: number, addresses: string[]): Promise<{ logs: Log[]; last: number }> {
    for (let refused = false; ; refused = true) {
      const last = Math.min(to, from + Math.min(this.width, this.stride) - 1);
      const tried = last - from + 1;
      try {
        const logs = await this.read(addresses, { fromBlock: from, toBlock: last });
        // A limit on results passes with the busy blocks, so the range creeps back up.
        if (!refused && last < to) this.width = Math.min(WIDEST_RANGE, Math.ceil(this.width * 1.1));
        const fitting = Math.ceil((tried * LOGS_PER_STEP) / Math.max(1, logs.length));
        // A few quiet blocks at the head say nothing of a wide range.
        this.stride = Math.min(fitting, Math.max(this.stride, tried * FASTEST_GROWTH), WIDEST_RANGE);
        return cutToSize(logs, from, last);
      } catch (error) {
        // A range that is too heavy may also show as a timeout.
        this.width = Math.max(1, Math.min(Math.floor(tried / 2), suggestedWidth(error) ?? tried));
        if (tried === 1 || !(error instanceof RpcRefusal && LOG_LIMIT.test(error.message))) throw error;
      }
    }
  }

  private async read(
    addresses: string[],
    blocks: { blockHash: string } | { fromBlock: number; toBlock: number },
  ): Promise<Log[]> {
    const found = new Map<string, Log>();
    for (let start = 0; start < addresses.length; start += ADDRESSES_PER_REQUEST) {
      const address = addresses.slice(start, start + ADDRESSES_PER_REQUEST);
      for (const log of await this.client.logs({ address, ...blocks })) {
        if (log.removed === true) throw new RpcUnavailable('The node answered with logs that a reorg has removed');
        found.set(`${log.blockNumber}:${log.logIndex}`, log);
      }
    }
    return [...found.values()].sort((a, b) => a.blockNumber - b.blockNumber || a.logIndex - b.logIndex);
  }
}

/** Cuts after a whole block. A log that is outside the range stays, so that the caller sees the node's fault. */
function cutToSize(logs: Log[], from: number, last: number): { logs: Log[]; last: number } {
  const end = Math.max(from, Math.min(last, logs[MOST_LOGS_PER_STEP]?.blockNumber ?? last));
  return { logs: logs.filter(({ blockNumber }) => blockNumber <= end || blockNumber > last), last: end };
}

function suggestedWidth(error: unknown): number | undefined {
  const range = error instanceof RpcRefusal ? SUGGESTED_RANGE.exec(error.message) : null;
  return range ? Number(range[2]) - Number(range[1]) + 1 : undefined;
}

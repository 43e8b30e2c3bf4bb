import type { Block, ChainClient, Log } from '../rpc/chain-client';
import { RpcUnavailable } from '../rpc/errors';
import { LogReader, LOGS_PER_STEP } from './log-reader';

/** This near the head, where nodes lag and reorgs happen, blocks are read one by one and by hash. */
const NEAR_HEAD = 32;
const PARALLEL_REQUESTS = 8;

/** A run of consecutive blocks with their logs. */
export interface Stretch {
  first: Block;
  last: Block;
  /** The headers that were read: all of them near the head, else the ends and those with logs. */
  blocks: Map<number, Block>;
  logs: Log[];
}

export class StretchReader {
  private readonly logs: LogReader;

  constructor(private readonly client: ChainClient) {
    this.logs = new LogReader(client);
  }

  /**
   * Reads from block `from` towards `head`, and may stop short of it. The caller still has to see that `first` follows
   * the block before it. Far from the head, it reads at most `span` blocks.
   */
  read(from: number, head: Block, addresses: string[], span: number = Infinity): Promise<Stretch> {
    return head.number - from < NEAR_HEAD
      ? this.readByHash(from, head, addresses)
      : this.readByRange(from, Math.min(head.number - NEAR_HEAD, from + span - 1), addresses);
  }

  async header(number: number): Promise<Block> {
    const block = await this.client.block(number);
    if (block?.number !== number) throw new RpcUnavailable(`The node does not have block ${number} yet`);
    return block;
  }

  private async readByHash(from: number, head: Block, addresses: string[]): Promise<Stretch> {
    const earlier = Array.from({ length: head.number - from }, (_, offset) => from + offset);
    const headers = [...(await inGroups(earlier, (number) => this.header(number))), head];
    if (headers.some((block, index) => index > 0 && block.parentHash !== headers[index - 1]?.hash)) throw changed();
    const read: Block[] = [];
    let logs: Log[] = [];
    while (read.length < headers.length && logs.length < LOGS_PER_STEP) {
      // The first block shows whether the others can be asked for together.
      const group = headers.slice(read.length, read.length + (read.length === 0 ? 1 : PARALLEL_REQUESTS));
      logs = logs.concat(...(await Promise.all(group.map((block) => this.logs.ofBlock(block, addresses)))));
      read.push(...group);
    }
    return { first: read[0] ?? head, last: read.at(-1) ?? head, blocks: byNumber(read), logs };
  }

  private async readByRange(from: number, to: number, addresses: string[]): Promise<Stretch> {
    // If the far end is the same block before and after, everything read in between is of one chain.
    const before = await this.header(to);
    const { logs, last } = await this.logs.ofRange(from, to, addresses);
    const numbers = new Set([from, last, ...logs.map(({ blockNumber }) => blockNumber)]);
    const blocks = byNumber(await inGroups([...numbers], (number) => this.header(number)));
    const after = await this.header(to);

    const [firstBlock, lastBlock] = [blocks.get(from), blocks.get(last)];
    const fits = (log: Log): boolean =>
      log.blockNumber >= from && log.blockNumber <= last && blocks.get(log.blockNumber)?.hash === log.blockHash;
    if (!firstBlock || !lastBlock || after.hash !== before.hash || !logs.every(fits)) throw changed();
    return { first: firstBlock, last: lastBlock, blocks, logs };
  }
}

function changed(): RpcUnavailable {
  return new RpcUnavailable('The chain changed while it was being read');
}

function byNumber(blocks: Block[]): Map<number, Block> {
  return new Map(blocks.map((block) => [block.number, block]));
}

async function inGroups<Item, Result>(items: Item[], read: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += PARALLEL_REQUESTS) {
    results.push(...(await Promise.all(items.slice(start, start + PARALLEL_REQUESTS).map(read))));
  }
  return results;
}

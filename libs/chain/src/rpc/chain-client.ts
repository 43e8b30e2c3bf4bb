import { formatAddress } from '@gatehouse/modules';
import { toQuantity } from 'ethers';
import { z } from 'zod';
import { Endpoint } from './endpoint';
import { RpcUnavailable } from './errors';

const hex = z.string().regex(/^0x[0-9a-f]*$/i);
const quantity = z.string().regex(/^0x[0-9a-f]+$/i);
const big = quantity.transform(BigInt);
const small = quantity.transform(Number);
const hash = z.string().regex(/^0x[0-9a-f]{64}$/);

const blockSchema = z.object({
  number: small,
  hash,
  parentHash: hash,
  timestamp: small,
  gasLimit: big,
  baseFeePerGas: big.nullish(),
  transactions: z.array(hash),
});

const logSchema = z.object({
  address: hex.transform(formatAddress),
  topics: z.array(hash),
  data: hex,
  blockNumber: small,
  blockHash: hash,
  transactionHash: hash,
  logIndex: small,
  removed: z.boolean().optional(),
});

const logsSchema = z.array(logSchema);

/** About 50,000 logs. A node that sets no limit of its own could else answer with more than fits in memory. */
const MOST_BYTES_OF_A_RANGE = 32 * 2 ** 20;

const receiptSchema = z.object({
  transactionHash: hash,
  blockNumber: small,
  blockHash: hash,
  gasUsed: big,
  status: small,
});

const account = hex.transform(formatAddress);
const transactionSchema = z.object({ from: account, to: account.nullish(), input: hex });

export type Block = z.infer<typeof blockSchema>;
export type Log = z.infer<typeof logSchema>;
export type Receipt = z.infer<typeof receiptSchema>;
export type BlockTag = number | 'latest' | 'pending';
/**
 * Whose state a read is about. What is compared with the ledger names its block by hash (EIP-1898): after a reorg, the
 * same number is another block.
 */
export type StateAt = BlockTag | Pick<Block, 'hash'>;

export interface CallRequest {
  from?: string;
  /** Left out to run `data` as init code. */
  to?: string;
  data: string;
  gas?: bigint;
}

export type LogFilter = { address: string[] } & ({ blockHash: string } | { fromBlock: number; toBlock: number });

const tag = (block: BlockTag): string => (typeof block === 'number' ? toQuantity(block) : block);
const stateTag = (at: StateAt): string | object => (typeof at === 'object' ? { blockHash: at.hash } : tag(at));
const wireCall = ({ gas, ...call }: CallRequest): object => (gas ? { ...call, gas: toQuantity(gas) } : call);

/** A network's JSON-RPC. Every answer is checked for its shape, and another URL takes over when one fails. */
export class ChainClient {
  readonly chainId: number;
  private readonly endpoints: Endpoint[];
  private preferred = 0;
  private closed = false;

  constructor(network: { name: string; chainId: number; rpcUrls: string[] }) {
    this.chainId = network.chainId;
    this.endpoints = network.rpcUrls.map(
      (url, index) => new Endpoint(url, `RPC URL ${index + 1} of network ${network.name}`, network.chainId),
    );
  }

  /** A client of whichever chain the URL serves. */
  static async of(rpcUrl: string): Promise<ChainClient> {
    const chainId = await new Endpoint(rpcUrl, 'The RPC URL', 0).servedChainId();
    return new ChainClient({ name: String(chainId), chainId, rpcUrls: [rpcUrl] });
  }

  /** Null if the node does not have it. */
  block(block: BlockTag): Promise<Block | null> {
    return this.request(blockSchema.nullable(), 'eth_getBlockByNumber', tag(block), false);
  }

  head(): Promise<Block> {
    return this.request(blockSchema, 'eth_getBlockByNumber', 'latest', false);
  }

  logs(filter: LogFilter): Promise<Log[]> {
    const range = 'blockHash' in filter ? {} : { fromBlock: tag(filter.fromBlock), toBlock: tag(filter.toBlock) };
    const divisible = 'fromBlock' in filter && filter.toBlock > filter.fromBlock;
    return this.send(
      logsSchema,
      'eth_getLogs',
      [{ ...filter, ...range }],
      divisible ? MOST_BYTES_OF_A_RANGE : undefined,
    );
  }

  receipt(transactionHash: string): Promise<Receipt | null> {
    return this.request(receiptSchema.nullable(), 'eth_getTransactionReceipt', transactionHash);
  }

  transaction(transactionHash: string): Promise<z.infer<typeof transactionSchema>> {
    return this.request(transactionSchema, 'eth_getTransactionByHash', transactionHash);
  }

  async calldataOf(transactionHash: string): Promise<string> {
    return (await this.request(z.object({ input: hex }), 'eth_getTransactionByHash', transactionHash)).input;
  }

  nonce(address: string, block: StateAt): Promise<number> {
    return this.request(small, 'eth_getTransactionCount', address, stateTag(block));
  }

  balance(address: string): Promise<bigint> {
    return this.request(big, 'eth_getBalance', address, 'latest');
  }

  async hasCode(address: string, block: StateAt = 'latest'): Promise<boolean> {
    return (await this.request(hex, 'eth_getCode', address, stateTag(block))) !== '0x';
  }

  call(call: CallRequest, block: StateAt = 'latest'): Promise<string> {
    return this.request(hex, 'eth_call', wireCall(call), stateTag(block));
  }

  estimateGas(call: CallRequest, block: BlockTag = 'latest'): Promise<bigint> {
    return this.request(big, 'eth_estimateGas', wireCall(call), tag(block));
  }

  suggestedTip(): Promise<bigint> {
    return this.request(big, 'eth_maxPriorityFeePerGas');
  }

  gasPrice(): Promise<bigint> {
    return this.request(big, 'eth_gasPrice');
  }

  sendRaw(signed: string): Promise<string> {
    return this.request(hash, 'eth_sendRawTransaction', signed);
  }

  /** Moves on to the next URL, for a node that answers but has fallen behind. */
  rotate(): void {
    this.preferred = (this.preferred + 1) % this.endpoints.length;
  }

  close(): void {
    this.closed = true;
    for (const endpoint of this.endpoints) endpoint.abort();
  }

  private request<Result>(schema: z.ZodType<Result>, method: string, ...params: unknown[]): Promise<Result> {
    return this.send(schema, method, params);
  }

  private async send<Result>(
    schema: z.ZodType<Result>,
    method: string,
    params: unknown[],
    maxBytes?: number,
  ): Promise<Result> {
    const faults: string[] = [];
    const first = this.preferred;
    for (let offset = 0; offset < this.endpoints.length && !this.closed; offset++) {
      const index = (first + offset) % this.endpoints.length;
      try {
        const parsed = schema.safeParse(await this.endpoints[index]?.request(method, params, maxBytes));
        if (!parsed.success) throw new RpcUnavailable(`RPC URL ${index + 1} gave a malformed answer to ${method}`);
        if (offset > 0) this.preferred = index;
        return parsed.data;
      } catch (error) {
        if (!(error instanceof RpcUnavailable)) throw error;
        faults.push(error.message);
      }
    }
    throw new RpcUnavailable(faults.join('; ') || 'The client is closed');
  }
}

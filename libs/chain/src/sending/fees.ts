import type { Block, ChainClient } from '../rpc/chain-client';
import { RpcRefusal } from '../rpc/errors';

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** Twice the base fee outlasts six full blocks. Never above `ceiling`. */
export async function marketFees(client: ChainClient, head: Block, ceiling: bigint): Promise<Fees> {
  const baseFee = head.baseFeePerGas ?? 0n;
  const tip = await client.suggestedTip().catch(async (error: unknown) => {
    if (!(error instanceof RpcRefusal)) throw error;
    return max(0n, (await client.gasPrice()) - baseFee);
  });
  const maxFeePerGas = min(2n * baseFee + tip, ceiling);
  return { maxFeePerGas, maxPriorityFeePerGas: min(tip, maxFeePerGas) };
}

/**
 * Fees at which nodes take a replacement: they want both parts to rise by a tenth, and these rise by an eighth or to
 * the market. Undefined when the ceiling leaves no room for that.
 */
export function bumpedFees(previous: Fees, market: Fees, ceiling: bigint): Fees | undefined {
  const raised = (fee: bigint): bigint => fee + max(1n, (fee + 7n) / 8n);
  const maxPriorityFeePerGas = max(raised(previous.maxPriorityFeePerGas), market.maxPriorityFeePerGas);
  const maxFeePerGas = max(max(raised(previous.maxFeePerGas), market.maxFeePerGas), maxPriorityFeePerGas);
  return maxFeePerGas > ceiling ? undefined : { maxFeePerGas, maxPriorityFeePerGas };
}

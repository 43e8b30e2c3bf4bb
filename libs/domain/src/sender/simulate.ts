import { type Block, type BlockTag, decodeRevert, type Revert, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import type { NetworkSession } from '../networks';

/** EIP-7825. */
const TRANSACTION_GAS_CAP = 16_777_216n;

export type Simulation = { gas: bigint; revert?: undefined } | { gas?: undefined; revert: Revert };

export function gasCap(head: Block): bigint {
  return head.gasLimit < TRANSACTION_GAS_CAP ? head.gasLimit : TRANSACTION_GAS_CAP;
}

/**
 * Runs a call on the indexed block by its number, which a node that lags cannot answer wrongly. That block's time is
 * old on a quiet chain, so a revert counts only if the next block would give one too.
 */
export async function simulate(
  session: NetworkSession,
  call: { to?: string; data: string },
  head: Block,
): Promise<Simulation> {
  const estimateAt = async (block: BlockTag): Promise<Simulation> => {
    try {
      return { gas: await session.client.estimateGas({ from: session.operator, to: call.to, data: call.data }, block) };
    } catch (error) {
      if (!(error instanceof RpcRefusal) || error.revertData === undefined) throw error;
      return { revert: decodeRevert(error.revertData) };
    }
  };
  const atHead = await estimateAt(head.number);
  if (!atHead.revert) return atHead;
  const next = await estimateAt('pending');
  // A revert fails a task for good, and not every node estimates by block hash.
  if (next.revert && (await session.client.block(head.number))?.hash !== head.hash) {
    throw new RpcUnavailable('The chain changed while a transaction was being simulated');
  }
  return next;
}

/** State can change before the call is mined. A call that has already reverted on chain may have lacked gas. */
export function withMargin(gas: bigint, reverts: number, head: Block): bigint {
  const limit = gas + ((gas / 4n + 50_000n) << BigInt(2 * reverts));
  return limit < gasCap(head) ? limit : gasCap(head);
}

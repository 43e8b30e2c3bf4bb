import { keccak256, toQuantity } from 'ethers';
import type { Fault } from './faulty-proxy';

const isSend = ({ method }: { method: string }) => method === 'eth_sendRawTransaction';

export const down: Fault = () => 'cut';

/** The node acts, and the caller never hears. */
export const lostReply: Fault = async (_call, forward) => (await forward()) && 'cut';
export const lostBroadcastReply: Fault = (call, forward) => (isSend(call) ? lostReply(call, forward) : undefined);

/** The node acts twice, and the caller hears the second answer. */
export const repeatedBroadcast: Fault = async (call, forward) =>
  isSend(call) ? (await forward()) && forward() : undefined;

/** The node says that it has the transaction, and forgets it. */
export const swallowedBroadcast: Fault = (call) => (isSend(call) ? { result: keccak256(call.params[0]) } : undefined);

export function refusedBroadcast(message: string): Fault {
  return (call) => (isSend(call) ? { error: { code: -32000, message } } : undefined);
}

export function logLimit(blocks: number, error: { code: number; message: string }, status = 200): Fault {
  return ({ method, params }) =>
    method === 'eth_getLogs' && Number(params[0].toBlock) - Number(params[0].fromBlock) >= blocks
      ? { error, status }
      : undefined;
}

/** A node that has only the blocks up to `last`, and that answers a range beyond them with the logs that it has. */
export function laggingAt(last: number): Fault {
  const unknown = { error: { code: -32000, message: 'header not found' } };
  return async ({ method, params }, forward) => {
    const at = async (index: number) => {
      const block = params[index];
      if (['latest', 'pending'].includes(block))
        return forward({ method, params: params.with(index, toQuantity(last)) });
      const number = block.blockHash
        ? (await forward({ method: 'eth_getBlockByHash', params: [block.blockHash, false] })).result?.number
        : block;
      return Number(number) <= last ? forward() : undefined;
    };
    switch (method) {
      case 'eth_getBlockByNumber':
        return (await at(0)) ?? { result: null };
      case 'eth_call':
      case 'eth_estimateGas':
      case 'eth_getCode':
      case 'eth_getTransactionCount':
        return (await at(1)) ?? unknown;
      case 'eth_getTransactionReceipt': {
        const { result } = await forward();
        return { result: Number(result?.blockNumber) <= last ? result : null };
      }
      case 'eth_getLogs': {
        const reply = await forward();
        if (!reply.result) return reply;
        const known = reply.result.filter((log: { blockNumber: string }) => Number(log.blockNumber) <= last);
        return params[0].blockHash && known.length < reply.result.length ? unknown : { result: known };
      }
      default:
        return undefined;
    }
  };
}

import { AbiCoder, concat } from 'ethers';
import { Probe__factory } from '../generated';
import type { ChainClient, StateAt } from '../rpc/chain-client';
import { RpcUnavailable } from '../rpc/errors';

export const CALLS_PER_PROBE = 64;
const GAS_PER_CALL = 110_000n;
const PROBE_GAS = 5_000_000n;

export interface ProbeAnswer {
  success: boolean;
  data: string;
}

/** Asks outside contracts exactly as a transfer would: by `staticcall`, with the same gas. Nothing is deployed. */
export async function probeCalls(
  client: ChainClient,
  calls: { to: string; data: string }[],
  block: StateAt = 'latest',
): Promise<ProbeAnswer[]> {
  const coder = AbiCoder.defaultAbiCoder();
  const answers: ProbeAnswer[] = [];
  for (let start = 0; start < calls.length; start += CALLS_PER_PROBE) {
    const group = calls.slice(start, start + CALLS_PER_PROBE);
    const argument = coder.encode(['(address,bytes)[]'], [group.map(({ to, data }) => [to, data])]);
    const result = await client.call(
      {
        data: concat([Probe__factory.bytecode, argument]),
        gas: PROBE_GAS + GAS_PER_CALL * BigInt(group.length),
      },
      block,
    );
    if (result === '0x') throw new RpcUnavailable('The node does not run init code in eth_call');
    const [decoded] = coder.decode(['(bool,bytes)[]'], result) as unknown as [[boolean, string][]];
    for (const [success, data] of decoded) answers.push({ success, data });
  }
  return answers;
}

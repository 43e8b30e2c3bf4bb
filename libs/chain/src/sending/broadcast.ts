import type { ChainClient } from '../rpc/chain-client';
import { RpcRefusal, RpcUnavailable } from '../rpc/errors';

export type BroadcastOutcome =
  | 'accepted'
  /** Some transaction with this nonce is mined: perhaps this one. */
  | 'nonce-used'
  | 'underpriced'
  | 'no-funds'
  | 'nonce-gap'
  /** No node will ever take these bytes. */
  | 'unacceptable'
  /** A timeout or an error never seen before: the transaction may be out there. */
  | 'uncertain';

/** The wordings of geth, Erigon, Nethermind, Besu, Reth and anvil, which providers wrap in words of their own. */
const OUTCOMES: [RegExp, BroadcastOutcome][] = [
  [/already ?known|(?<!un)known transaction|existing txn? with same hash|already imported/i, 'accepted'],
  [/nonce too low|OldNonce/i, 'nonce-used'],
  [/underpriced|could not replace existing|ReplacementNotAllowed|FeeTooLow|gas price below/i, 'underpriced'],
  [/less than block base fee/i, 'underpriced'],
  [/insufficient ?funds|upfront cost exceeds/i, 'no-funds'],
  [/nonce too (high|far)|NonceGap/i, 'nonce-gap'],
  [/intrinsic gas too (low|high)|exceeds block gas limit|oversized data|gas limit too high/i, 'unacceptable'],
];

export function outcomeOfRefusal(message: string): BroadcastOutcome {
  return OUTCOMES.find(([wording]) => wording.test(message))?.[1] ?? 'uncertain';
}

export async function broadcast(
  client: ChainClient,
  signed: string,
): Promise<{ outcome: BroadcastOutcome; message?: string }> {
  try {
    await client.sendRaw(signed);
    return { outcome: 'accepted' };
  } catch (error) {
    if (error instanceof RpcRefusal) return { outcome: outcomeOfRefusal(error.message), message: error.message };
    if (error instanceof RpcUnavailable) return { outcome: 'uncertain', message: error.message };
    throw error;
  }
}

import { type ChainClient, RpcRefusal, RpcUnavailable, settlerAbi, settlerInitCode } from '@gatehouse/chain';
import { fact } from '../indexer';
import { type Logged, logged, type TokenContract } from '../token-contracts';

/** How the logs say that a settlement ended. */
export interface Outcome extends Logged {
  /** Null if it was settled. */
  cancelledBy: string | null;
}

declare module '../ledger' {
  interface FactValues {
    /** Subject: the hash of the terms. */
    'settlement.outcome': Outcome;
  }
}

declare module '../operations' {
  /** The subject of each is the settlement's id. */
  interface FeaturePayloads {
    'settlement.deploy': { tokenId: string };
    'settlement.execute': { tokenId: string };
    'settlement.cancel': { tokenId: string };
  }
}

export const SETTLER: TokenContract = {
  role: 'settlement.settler',
  purpose: "settles the token's trades",
  initCode: settlerInitCode,
  reader: {
    abi: settlerAbi,
    decoders: {
      Settled: ([hash], log) => fact('settlement.outcome', hash, { ...logged(log), cancelledBy: null }),
      Cancelled: ([hash, , by], log) => fact('settlement.outcome', hash, { ...logged(log), cancelledBy: String(by) }),
    },
  },
};

/** The contract itself is asked, so the API cannot accept what the chain would refuse. */
export async function isSignedBy(
  client: ChainClient,
  { contract, termsHash }: { contract: string; termsHash: string },
  wallet: string,
  signature: string,
): Promise<boolean> {
  const data = settlerAbi.encodeFunctionData('isSignedBy', [termsHash, wallet, signature]);
  const answer = await client.call({ to: contract, data }).catch((error: unknown) => {
    // The function never reverts, so the fault is the node's.
    throw error instanceof RpcRefusal ? new RpcUnavailable(error.message) : error;
  });
  if (answer === '0x') throw new RpcUnavailable('The node does not have the settlement contract yet');
  return BigInt(answer) === 1n;
}

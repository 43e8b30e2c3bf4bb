import { type ChainClient, settlerAbi, settlerInitCode } from '@gatehouse/chain';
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
  const answer = await client.call({ to: contract, data });
  return answer !== '0x' && BigInt(answer) === 1n;
}

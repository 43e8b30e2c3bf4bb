import { type ChainClient, OfferingReader } from '@gatehouse/chain';
import { conflict } from '../common';
import type { Offering } from './offering';

/** An offering's contract, for a request that has to ask it. */
export async function contractOf(
  client: ChainClient,
  { address }: Offering,
): Promise<{ address: string; reader: OfferingReader }> {
  // A reorg may have taken the deployment away for the moment.
  if (address !== null && (await client.hasCode(address))) {
    return { address, reader: new OfferingReader(client, address) };
  }
  throw conflict('offering-not-deployed', "The offering's contract is not on the chain.");
}

import { hashMessage, Interface, verifyMessage } from 'ethers';
import type { ChainClient } from '../rpc/chain-client';
import { RpcRefusal } from '../rpc/errors';

const ERC1271 = new Interface(['function isValidSignature(bytes32 hash, bytes signature) view returns (bytes4)']);
/** The function's own selector, as one word. */
const ACCEPTED = '0x1626ba7e'.padEnd(66, '0');
/** Enough for a multisig of passkeys. */
const GAS = 2_000_000n;

/** A text, signed as `personal_sign` does. The address is in EIP-55. */
export interface SignedMessage {
  address: string;
  message: string;
  signature: string;
}

export function isSignedByKey({ address, message, signature }: SignedMessage): boolean {
  try {
    return verifyMessage(message, signature) === address;
  } catch {
    // It has not the form of a key's signature, and may be a contract's.
    return false;
  }
}

/**
 * Asks a contract wallet, by ERC-1271.
 * @throws RpcUnavailable
 */
export async function isSignedByContract(client: ChainClient, signed: SignedMessage): Promise<boolean> {
  if (!(await client.hasCode(signed.address))) return false;
  const data = ERC1271.encodeFunctionData('isValidSignature', [hashMessage(signed.message), signed.signature]);
  try {
    return (await client.call({ to: signed.address, data, gas: GAS })) === ACCEPTED;
  } catch (error) {
    if (error instanceof RpcRefusal) return false;
    throw error;
  }
}

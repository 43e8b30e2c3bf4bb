import { getCreate2Address, keccak256 } from 'ethers';
import { LRUCache } from 'lru-cache';

/** A contract that the factory makes, and the address at which it will be. */
export interface PlannedContract {
  salt: string;
  initCode: string;
  address: string;
}

/** A deployment is planned again at each of its steps, and hashing its code is most of that work. */
const codeHashes = new LRUCache<string, string>({ max: 64 });

/** ethers converts hex a digit at a time, which is slow for a contract's code. */
export function bytesOf(hex: string): Uint8Array {
  return Buffer.from(hex.slice(2), 'hex');
}

export function withArguments(bytecode: string, encodedArguments: string): string {
  return bytecode + encodedArguments.slice(2);
}

export function planDeployment(factory: string, salt: string, initCode: string): PlannedContract {
  const hash = codeHashes.get(initCode) ?? keccak256(bytesOf(initCode));
  codeHashes.set(initCode, hash);
  return { salt, initCode, address: getCreate2Address(factory, salt, hash) };
}

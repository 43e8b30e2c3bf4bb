import { ZeroAddress, getAddress } from 'ethers';
import { InvalidValue } from './invalid-value';

export const ADDRESS_PATTERN = /^0x[0-9a-fA-F]{40}$/;

/** Takes an address in lower case or EIP-55, and gives it in EIP-55. The zero address is nobody's, so it is refused. */
export function parseAddress(text: unknown): string {
  if (typeof text !== 'string' || !ADDRESS_PATTERN.test(text)) {
    throw new InvalidValue('must be an address: 0x and 40 hexadecimal digits');
  }
  if (text === ZeroAddress) throw new InvalidValue('must not be the zero address');
  const lowerCase = text.toLowerCase();
  const address = getAddress(lowerCase);
  if (text !== lowerCase && text !== address) {
    throw new InvalidValue('has a wrong EIP-55 checksum, so it may be mistyped');
  }
  return address;
}

/** Writes an address that is known to be good in EIP-55. */
export function formatAddress(address: string): string {
  return getAddress(address.toLowerCase());
}

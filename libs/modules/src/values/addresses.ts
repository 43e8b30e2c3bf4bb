import { ZeroAddress, getAddress } from 'ethers';
import { InvalidValue } from './invalid-value';

export const ADDRESS_PATTERN = /^0x[0-9a-fA-F]{40}$/;

/** Two spellings of each address, in about 12 MB. */
const MOST_REMEMBERED = 131_072;
const checksums = new Map<string, string>();

/** The checksum is a hash, which takes longer than judging a transfer, and the same wallets come again and again. */
function checksummed(lowerCase: string): string {
  const known = checksums.get(lowerCase);
  if (known) return known;
  if (checksums.size >= MOST_REMEMBERED) checksums.clear();
  // The key is made anew: a part of a longer text, such as a file, would keep all of that text in memory.
  const address = getAddress(lowerCase);
  checksums.set(address.toLowerCase(), address).set(address, address);
  return address;
}

/** Takes an address in lower case or EIP-55, and gives it in EIP-55. The zero address is nobody's, so it is refused. */
export function parseAddress(text: unknown): string {
  const known = typeof text === 'string' ? checksums.get(text) : undefined;
  if (known !== undefined && known !== ZeroAddress) return known;
  if (typeof text !== 'string' || !ADDRESS_PATTERN.test(text)) {
    throw new InvalidValue('must be an address: 0x and 40 hexadecimal digits');
  }
  if (text === ZeroAddress) throw new InvalidValue('must not be the zero address');
  const lowerCase = text.toLowerCase();
  const address = checksummed(lowerCase);
  if (text !== lowerCase && text !== address) {
    throw new InvalidValue('has a wrong EIP-55 checksum, so it may be mistyped');
  }
  return address;
}

/** Writes an address that is known to be good in EIP-55. */
export function formatAddress(address: string): string {
  return checksummed(address.toLowerCase());
}

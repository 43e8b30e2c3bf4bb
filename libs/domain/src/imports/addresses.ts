import { ADDRESS_PATTERN, parseAddress } from '@gatehouse/modules';
import { createKeccak, type IHasher } from 'hash-wasm';

let keccak: IHasher | undefined;

/** Checksums in JavaScript would be a third of the work on a large file. WebAssembly needs loading first. */
export async function prepareChecksums(): Promise<void> {
  keccak ??= await createKeccak(256);
}

/** EIP-55: a letter is a capital where the hash of the lower-case digits has a nibble of 8 or more. */
function checksummed(lowerCase: string, hasher: IHasher): string {
  const letters = Buffer.from(lowerCase, 'latin1');
  const hash = hasher.init().update(letters.subarray(2)).digest('binary');
  for (let index = 0; index < 40; index += 1) {
    const letter = letters[index + 2] ?? 0;
    if (letter >= 0x61 && (hash[index >> 1] ?? 0) & (index % 2 === 0 ? 0x80 : 0x08)) letters[index + 2] = letter - 0x20;
  }
  return letters.toString('latin1');
}

/** `parseAddress`, which is left to judge whatever is not plainly right. */
export function parseAddressQuickly(text: string): string {
  if (!keccak || !ADDRESS_PATTERN.test(text) || /^0x0+$/.test(text)) return parseAddress(text);
  const lowerCase = text.toLowerCase();
  const address = checksummed(lowerCase, keccak);
  return text === lowerCase || text === address ? address : parseAddress(text);
}

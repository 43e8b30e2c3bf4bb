import { decodeEvent, foreignAbis, probeCalls, RangeLogReader } from '@gatehouse/chain';
import { getAddress, toBeHex } from 'ethers';
import { DomainError } from '../common';
import { firstWord } from './history';
import { firstBlockOf } from './inspect-erc20';
import { type Target, view } from './inspection';

const abi = foreignAbis.erc3643Registry;

export const MOST_IMPORTED_WALLETS = 20_000;
const MOST_LOG_REQUESTS = 300;
const CALLS_AT_ONCE = 8;

/** A wallet as an ERC-3643 identity registry has it. */
export interface Registration {
  wallet: string;
  /** Its ONCHAINID. */
  identity: string;
  /** The ISO 3166 number. */
  country: number;
}

/**
 * The registry cannot list its wallets, so they come from the logs of its storage, which other tokens may share and
 * which may be older than this one. `nextBlock` is where to go on, if that was too much for one request.
 */
export async function storedWallets(
  registry: Target,
  fromBlock: number | undefined,
): Promise<{ wallets: string[]; nextBlock: number | null }> {
  const storage = await view<string>(registry, abi, 'identityStorage');
  if (storage === undefined) {
    const message = `The token's former identity registry ${registry.address} does not answer identityStorage().`;
    throw new DomainError('refused', 'registry-unreadable', message);
  }
  const reader = new RangeLogReader(registry.client);
  const wallets = new Set<string>();
  let from = fromBlock ?? (await firstBlockOf({ ...registry, address: storage }));
  for (let requests = 0; from <= registry.block; requests++) {
    if (requests === MOST_LOG_REQUESTS || wallets.size >= MOST_IMPORTED_WALLETS)
      return { wallets: [...wallets], nextBlock: from };
    const { logs, last } = await reader.ofRange(from, registry.block, [storage]);
    for (const log of logs) {
      const event = decodeEvent(abi, log);
      if (event) wallets.add(String(event.args[0]));
    }
    from = last + 1;
  }
  return { wallets: [...wallets], nextBlock: null };
}

/** Of these wallets, those that are registered now. */
export async function registrationsOf({ client, address, block }: Target, wallets: string[]): Promise<Registration[]> {
  const calls = wallets.flatMap((wallet) =>
    ['identity', 'investorCountry'].map((name) => ({ to: address, data: abi.encodeFunctionData(name, [wallet]) })),
  );
  const words = (await probeCalls(client, calls, block)).map(firstWord);
  return wallets.flatMap((wallet, index) => {
    const [identity, country = 0n] = words.slice(2 * index, 2 * index + 2);
    if (!identity) return [];
    return [{ wallet, identity: getAddress(toBeHex(BigInt.asUintN(160, identity), 20)), country: Number(country) }];
  });
}

/** Checking a claim's signature needs more gas than a probe gives, so each wallet is a call of its own. */
export async function verifiedAmong(registry: Target, wallets: string[]): Promise<Set<string>> {
  const verified = new Set<string>();
  for (let start = 0; start < wallets.length; start += CALLS_AT_ONCE) {
    await Promise.all(
      wallets.slice(start, start + CALLS_AT_ONCE).map(async (wallet) => {
        if ((await view<boolean>(registry, abi, 'isVerified', wallet)) === true) verified.add(wallet);
      }),
    );
  }
  return verified;
}

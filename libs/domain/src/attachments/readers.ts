import { adapterAbi, Counts, foreignAbis } from '@gatehouse/chain';
import { CORE_READERS, type Decoder, fact, type FeatureReaders, type WatchedContract } from '../indexer';
import type { AttachedRow } from './attached-token';

/** ERC-3643 logs a change of a frozen amount, and not the result. */
const frozenBy =
  (sign: bigint): Decoder =>
  ([wallet, amount]) =>
    fact('frozen', wallet, (before) => {
      const after = BigInt(before ?? 0) + sign * (amount as bigint);
      return after > 0n ? after.toString() : null;
    });

const unreportedBy =
  (change: number): Decoder =>
  () =>
    fact('attachment.unreported', '', (before) => Math.max(0, (before ?? 0) + change) || null);

const role =
  (granted: true | null): Decoder =>
  ([id, account]) =>
    fact('attachment.role', account, granted, BigInt(id as string));

export const READERS: FeatureReaders = {
  'attachment.erc20': { abi: foreignAbis.erc20, movesToken: true, decoders: {} },
  'attachment.erc3643': {
    abi: foreignAbis.erc3643,
    movesToken: true,
    decoders: {
      Paused: () => fact('paused', '', true),
      Unpaused: () => [fact('paused', '', null), fact('paused-before', '', null)],
      TokensFrozen: frozenBy(1n),
      TokensUnfrozen: frozenBy(-1n),
      AddressFrozen: ([wallet, frozen]) => fact('frozen-wallet', wallet, frozen === true ? true : null),
    },
  },
  'attachment.tokenf': {
    abi: foreignAbis.tokenf,
    movesToken: true,
    decoders: { Transfer: unreportedBy(1), RoleGranted: role(true), RoleRevoked: role(null) },
  },
  'attachment.adapter': {
    abi: adapterAbi,
    decoders: {
      ...CORE_READERS.token.decoders,
      FoundPaused: () => [fact('paused', '', true), fact('paused-before', '', true)],
      Followed: unreportedBy(-1),
      CountsSet: ([counts]) =>
        Number(counts) === Counts.current
          ? fact('uncounted', '', null)
          : [fact('uncounted', '', true), fact('attachment.unreported', '', null)],
    },
  },
};

export function watchedOf({ id, standard, attachedAddress }: AttachedRow): WatchedContract {
  return { address: attachedAddress, scope: id, role: `attachment.${standard}`, label: '' };
}

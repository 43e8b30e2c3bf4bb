/** A wallet's record in the IdentityRegistry, with its wide numbers as decimal text. */
export interface WalletRecord {
  investor: string;
  kycExpiresAt: number;
  country: number;
  kycLevel: number;
  accredited: boolean;
  blocked: boolean;
  lost: boolean;
  lists: string;
}

/** The contracts' time that never comes. */
export const NEVER = 2 ** 40 - 1;

export const WalletStatus = { active: 0, blocked: 1, lost: 2, unlinked: 3 } as const;

/** The layout is that of contracts/libraries/Records.sol. */
export function unpackRecord(word: bigint): WalletRecord {
  const field = (offset: number, bits: number): bigint => BigInt.asUintN(bits, word >> BigInt(offset));
  return {
    investor: field(0, 64).toString(),
    kycExpiresAt: Number(field(64, 40)),
    country: Number(field(104, 10)),
    kycLevel: Number(field(114, 2)),
    accredited: field(116, 1) === 1n,
    blocked: field(117, 1) === 1n,
    lost: field(118, 1) === 1n,
    lists: field(128, 128).toString(),
  };
}

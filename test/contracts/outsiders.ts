import { AbiCoder, type Contract, id, toBeHex } from 'ethers';
import { deploy } from './network';

export const VALID = 'isVerificationSBTValid(address)';
export const word = (value: number | bigint) => toBeHex(value, 32);
export const encode = (types: string[], values: unknown[]) => AbiCoder.defaultAbiCoder().encode(types, values);

/** Tells an outside contract how to answer one function. By default it answers true. */
export function behave(outside: Contract, signature: string, behaviour = {}) {
  const defaults = { answer: word(1), reverts: false, gasToBurn: 0, padding: 0 };
  return outside.behave(id(signature).slice(0, 10), { ...defaults, ...behaviour });
}

export async function outsider(signature: string, behaviour = {}): Promise<Contract> {
  const outside = await deploy('Outsider');
  await behave(outside, signature, behaviour);
  return outside;
}

/** A feed of two decimals that reports these reserves. */
export async function feed(answer: number, updatedAt: number): Promise<Contract> {
  const outside = await outsider('decimals()', { answer: word(2) });
  const round = encode(['uint80', 'int256', 'uint256', 'uint256', 'uint80'], [1, answer, 0, updatedAt, 1]);
  await behave(outside, 'latestRoundData()', { answer: round });
  return outside;
}

/** Ways to fail at giving a boolean. */
export const BAD_ANSWERS: [string, object][] = [
  ['reverts with what looks like true', { reverts: true }],
  ['burns all its gas', { gasToBurn: 10_000_000 }],
  ['needs just over 100,000 gas', { gasToBurn: 100_001 }],
  ['answers nothing', { answer: '0x' }],
  ['answers 31 bytes', { answer: toBeHex(1, 31) }],
  ['answers 2', { answer: word(2) }],
];

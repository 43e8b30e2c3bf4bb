import { type ChainClient, probeCalls, type ProbeAnswer } from '@gatehouse/chain';
import { AbiCoder, decodeBytes32String, Interface, ZeroAddress } from 'ethers';
import { invalidInput, isStorable } from '../common';

/** What a flow is paid in. The native coin has the zero address, as in the contracts. */
export interface PaymentAsset {
  address: string;
  /** The token's own word, which proves nothing. Null for the native coin, and for a token that gives none. */
  symbol: string | null;
  decimals: number;
}

export const NATIVE_COIN: PaymentAsset = { address: ZeroAddress, symbol: null, decimals: 18 };

const MAX_DECIMALS = 36n;
const LONGEST_SYMBOL = 32;

export const erc20 = new Interface([
  'function decimals() view returns (uint8)',
  'function symbol() view returns (string)',
  'function balanceOf(address) view returns (uint256)',
  'function allowance(address, address) view returns (uint256)',
  'function approve(address, uint256) returns (bool)',
  'function transfer(address, uint256) returns (bool)',
]);

/** The first word of an answer, or undefined if the call failed or gave less. */
export function wordOf(answer: ProbeAnswer | undefined): bigint | undefined {
  return answer?.success && answer.data.length >= 66 ? BigInt(answer.data.slice(0, 66)) : undefined;
}

/**
 * Asks the chain what an ERC-20 is, and throws invalid input at `path` if it is none. Call it before `changes.run`,
 * so that no lock waits for a node.
 */
export async function inspectPaymentToken(client: ChainClient, address: string, path: string): Promise<PaymentAsset> {
  const refuse = (message: string): Error => invalidInput([{ path, message }]);
  if (!(await client.hasCode(address))) throw refuse('has no contract on this network');
  const [decimalsAnswer, symbol, balance, allowance] = await probeCalls(
    client,
    [
      erc20.encodeFunctionData('decimals'),
      erc20.encodeFunctionData('symbol'),
      erc20.encodeFunctionData('balanceOf', [address]),
      erc20.encodeFunctionData('allowance', [address, address]),
    ].map((data) => ({ to: address, data })),
  );
  if (wordOf(balance) === undefined) throw refuse('is not an ERC-20: it does not answer balanceOf()');
  if (wordOf(allowance) === undefined) throw refuse('is not an ERC-20: it does not answer allowance()');
  const decimals = wordOf(decimalsAnswer);
  if (decimals === undefined) throw refuse('does not answer decimals(), so its amounts cannot be read');
  if (decimals > MAX_DECIMALS) throw refuse(`has ${decimals} decimals, and at most ${MAX_DECIMALS} are supported`);
  return { address, symbol: symbolOf(symbol), decimals: Number(decimals) };
}

/** What an owner holds of an asset, and may have `spender` take. A token that does not answer counts as zero. */
export async function readFunds(
  client: ChainClient,
  asset: string,
  owner: string,
  spender: string,
): Promise<{ balance: bigint; allowance: bigint }> {
  if (asset === NATIVE_COIN.address) {
    const balance = await client.balance(owner);
    return { balance, allowance: balance };
  }
  const [balance, allowance] = await probeCalls(client, [
    { to: asset, data: erc20.encodeFunctionData('balanceOf', [owner]) },
    { to: asset, data: erc20.encodeFunctionData('allowance', [owner, spender]) },
  ]);
  return { balance: wordOf(balance) ?? 0n, allowance: wordOf(allowance) ?? 0n };
}

function symbolOf(answer: ProbeAnswer | undefined): string | null {
  if (!answer?.success) return null;
  try {
    // Some early tokens answer with a bytes32.
    const text =
      answer.data.length === 66
        ? decodeBytes32String(answer.data)
        : String(AbiCoder.defaultAbiCoder().decode(['string'], answer.data)[0]);
    return text !== '' && text.length <= LONGEST_SYMBOL && isStorable(text) && !/\p{C}/u.test(text) ? text : null;
  } catch {
    return null;
  }
}

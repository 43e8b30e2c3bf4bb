import { type ChainClient, RpcRefusal, type StateAt } from '@gatehouse/chain';
import type { Interface } from 'ethers';
import type { Change } from '../changes';
import { DomainError, type FieldFault } from '../common';

/** Enough for a view behind proxies, and little enough that an endless one ends. */
const VIEW_GAS = 2_000_000n;

/** A contract that exists already. */
export interface Target {
  client: ChainClient;
  address: string;
  /** The address that the worker signs with. */
  operator: string;
  block: number;
}

/** A contract as of one block. */
export type Viewed = Pick<Target, 'client' | 'address'> & { block: StateAt };

/** What the request says of the contract. */
export interface Asked {
  decimals?: number;
  fromBlock?: number;
}

export interface Inspection {
  decimals: number;
  /** What the contract's owner still has to do, a sentence each. */
  missing: string[];
  warnings: FieldFault[];
  /** The operator has rights in the contract. All issuers share that key, so only one of them may have the contract. */
  operatorHasRights: boolean;
  /** The first block of its logs. Left out where the ledger does not follow it. */
  fromBlock?: number;
  /** Kept in the token's `attachment`. */
  details?: object;
  /** Runs in the transaction that stores the token, and may still refuse it. */
  onAttached?(change: Change, tokenId: string): Promise<void>;
}

/** @throws DomainError that says what the contract or the operator lacks. */
export type Inspector = (target: Target, asked: Asked) => Promise<Inspection>;

/** The first value that a view returns; undefined if it reverts, or answers in another form. */
export async function view<Value>(
  { client, address, block }: Viewed,
  abi: Interface,
  name: string,
  ...args: unknown[]
): Promise<Value | undefined> {
  const call = { to: address, data: abi.encodeFunctionData(name, args), gas: VIEW_GAS };
  const answer = await client.call(call, block).catch((error: unknown) => {
    if (error instanceof RpcRefusal && error.revertData !== undefined) return '0x';
    throw error;
  });
  try {
    return abi.decodeFunctionResult(name, answer).toArray(true)[0] as Value;
  } catch {
    return undefined;
  }
}

/** Refuses a contract for these reasons, each of which reads on from its address. */
export function unfit(address: string, reasons: string[], code: string = 'contract-not-attachable'): DomainError {
  const errors = reasons.map((message) => ({ path: 'attach.address', message }));
  return new DomainError('refused', code, `${address} cannot be attached: it ${reasons.join('; it ')}.`, { errors });
}

/** Refuses a contract that does not answer every one of these views. */
export async function requireViews(
  target: Target,
  abi: Interface,
  title: string,
  views: Record<string, unknown[]>,
): Promise<void> {
  const asked = Object.entries(views);
  const answers = await Promise.all(asked.map(([name, args]) => view(target, abi, name, ...args)));
  const unanswered = asked
    .filter((_, index) => answers[index] === undefined)
    .map(([name]) => abi.getFunction(name)?.format());
  if (unanswered.length > 0)
    throw unfit(target.address, [`is not ${title}, as it does not answer ${unanswered.join(', ')}`]);
}

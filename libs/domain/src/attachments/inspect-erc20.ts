import { foreignAbis, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import { AMOUNT_LIMIT, formatAmount } from '@gatehouse/modules';
import { invalidInput } from '../common';
import { MAX_DECIMALS } from '../tokens';
import { type Asked, type Inspection, requireViews, type Target, unfit, view } from './inspection';

const { erc20 } = foreignAbis;

/** Every token that is attached passes this, whatever its standard adds. */
export async function inspectErc20(target: Target, asked: Asked): Promise<Inspection> {
  const { address, operator, block } = target;
  const given = asked.fromBlock;
  await requireViews(target, erc20, 'an ERC-20 token', { totalSupply: [], balanceOf: [operator] });
  const told = await view<bigint>(target, erc20, 'decimals');
  if (told !== undefined && told > MAX_DECIMALS)
    throw unfit(address, [`has ${told} decimals, and the most is ${MAX_DECIMALS}`]);
  const decimals = decimalsOf(told, asked.decimals);
  if (((await view<bigint>(target, erc20, 'totalSupply')) ?? 0n) >= AMOUNT_LIMIT) {
    throw unfit(address, ['has a supply of 10^48 base units or more']);
  }

  const refuse = (message: string): Error => invalidInput([{ path: 'attach.fromBlock', message }]);
  if (given !== undefined && given > block) throw refuse(`must not be above the newest block, ${block}`);
  const earlier = given ? await unlessPruned(view<bigint>({ ...target, block: given - 1 }, erc20, 'totalSupply')) : 0n;
  if (earlier) {
    throw refuse(
      `is too late: the supply was already ${formatAmount(earlier, decimals)}. Give an earlier block, or leave it out`,
    );
  }
  const fromBlock = given ?? (await firstBlockOf(target));
  return { decimals, fromBlock, missing: [], warnings: [], operatorHasRights: false, details: { inspectedAt: block } };
}

/** ERC-20 leaves `decimals()` optional. */
function decimalsOf(told: bigint | undefined, given: number | undefined): number {
  const refuse = (message: string): Error => invalidInput([{ path: 'decimals', message }]);
  const decimals = told === undefined ? given : Number(told);
  if (decimals === undefined) throw refuse('is required, as the contract does not answer decimals()');
  if (given !== undefined && given !== decimals) throw refuse(`must be left out, or be the contract's ${decimals}`);
  return decimals;
}

/** The block that created the contract, or an earlier one where the node has forgotten the state of that time. */
export async function firstBlockOf({ client, address, block }: Target): Promise<number> {
  let [low, high] = [0, block];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const existed = await unlessPruned(client.hasCode(address, middle));
    if (existed === undefined) break;
    if (existed) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Nodes have no common way of saying that they no longer have a block's state. */
function unlessPruned<Value>(asking: Promise<Value>): Promise<Value | undefined> {
  return asking.catch((error: unknown) => {
    if (error instanceof RpcRefusal || error instanceof RpcUnavailable) return undefined;
    throw error;
  });
}

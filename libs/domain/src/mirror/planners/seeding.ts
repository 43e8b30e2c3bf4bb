import { abis } from '@gatehouse/chain';
import { sql } from '../../database';
import type { PlanContext } from '../plan';
import type { DeployedToken } from '../targets';

const SEEDING_GAS = 4_000_000;
const GAS_PER_WALLET = 30_000;
const GAS_PER_WALLET_AND_TALLY = 45_000;
/** One pass is enough, as wallets that move meanwhile count themselves. Another makes up for a batch that was lost. */
const MOST_PASSES = 3;

export interface SeedingProgress {
  pass: number;
  /** The last wallet that was sent. */
  after: string;
}

/**
 * The next transaction that counts existing holders into a policy's tallies, while transfers go on. Undefined when
 * they are complete, or will not become so: setting the policy then fails with the contract's own numbers.
 */
export async function nextSeedingStep(
  context: PlanContext,
  token: DeployedToken,
  tallies: string[],
  progress: SeedingProgress = { pass: 1, after: '' },
): Promise<{ call: { to: string; data: string }; progress?: SeedingProgress } | undefined> {
  const holds = async (to: string, data: string): Promise<boolean> =>
    BigInt(await context.client.call({ to, data }, context.head)) === 1n;
  const all = async (test: (tally: string) => Promise<boolean>): Promise<boolean> =>
    (await Promise.all(tallies.map(test))).every(Boolean);
  const count = Math.ceil(SEEDING_GAS / (GAS_PER_WALLET + GAS_PER_WALLET_AND_TALLY * tallies.length));

  if (tallies.length === 0 || (await walletsAfter(context, token, '', 1)).length === 0) return undefined;
  if (!(await all((tally) => holds(token.manager, abis.manager.encodeFunctionData('isFollowing', [tally]))))) {
    return { call: { to: token.manager, data: abis.manager.encodeFunctionData('stageTallies', [tallies]) } };
  }
  if (await all((tally) => holds(tally, abis.tally.encodeFunctionData('isComplete')))) return undefined;

  for (let { pass, after } = progress; pass <= MOST_PASSES; pass++, after = '') {
    const wallets = await walletsAfter(context, token, after, count);
    const last = wallets.at(-1);
    if (last === undefined) continue;
    const data = abis.manager.encodeFunctionData('seed', [wallets]);
    return { call: { to: token.manager, data }, progress: { pass, after: last } };
  }
  return undefined;
}

async function walletsAfter(
  context: PlanContext,
  token: DeployedToken,
  after: string,
  count: number,
): Promise<string[]> {
  const rows = await sql<{ wallet: string }>(
    context.manager,
    'select wallet from balance where token_id = $1 and wallet > $2::text order by wallet limit $3',
    [token.id, after, count],
  );
  return rows.map(({ wallet }) => wallet);
}

import { isDeepStrictEqual } from 'node:util';
import {
  type Block,
  type ChainClient,
  type CheckerOptions,
  lookAtCheckers,
  readOptions,
  RpcRefusal,
} from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { watch } from '../indexer';
import type { NetworkSession } from '../networks';
import type { Checker, Sight } from './checker';

/**
 * Asks the checkers of one network what they hold at a block, stores that, and gives them with their new sights. It
 * relies on no log: one call covers many, and only a checker whose options have changed is read in full.
 */
export async function look(
  { client, network, operator }: NetworkSession,
  manager: EntityManager,
  checkers: Checker[],
  block: Block,
): Promise<Checker[]> {
  const deployed = checkers.filter((checker): checker is Checker & { address: string } => checker.address !== null);
  const accounts = [operator, ...(checkers[0]?.nextOperator ? [checkers[0].nextOperator] : [])];
  const addresses = deployed.map(({ address }) => address);
  const glimpses = await lookAtCheckers(client, addresses, accounts, block);
  const seen: Checker[] = [];
  for (const [index, checker] of deployed.entries()) {
    const { optionsHash = null, writers = [] } = glimpses[index] ?? {};
    const known = checker.sight?.optionsHash === optionsHash ? checker.sight.options : null;
    const options = known ?? (optionsHash === null ? null : await read(client, checker.address, block));
    const sight: Sight = { optionsHash, options, writers };
    if (checker.sight === null && !checker.own) {
      const { address, registryId: scope } = checker;
      await watch(manager, network.name, { address, scope, role: 'checker.outside', label: '' }, block.number + 1);
    }
    if (!isDeepStrictEqual(sight, checker.sight)) {
      await sql(
        manager,
        `insert into checker_sight (checker_id, options_hash, options, writers) values ($1, $2, $3, $4)
         on conflict (checker_id) do update set options_hash = $2, options = $3, writers = $4`,
        [checker.id, optionsHash, sight.options && JSON.stringify(sight.options), writers],
      );
    }
    seen.push({ ...checker, sight });
  }
  return seen;
}

/** Whatever one checker makes the node answer, the others must still be looked at. */
function read(client: ChainClient, address: string, block: Block): Promise<CheckerOptions | null> {
  return readOptions(client, address, block).catch(async (error: unknown) => {
    if (!(error instanceof RpcRefusal)) throw error;
    // This throws too if it is the block that the node lacks, which says nothing of the checker.
    await client.hasCode(address, block);
    return null;
  });
}

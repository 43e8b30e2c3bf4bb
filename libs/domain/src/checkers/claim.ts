import type { CheckerOptions } from '@gatehouse/chain';
import type { Change } from '../changes';
import { conflict } from '../common';
import { sql } from '../database';
import { tokenById, tokenSubject } from '../tokens';
import { readCheckers } from './checker';

/**
 * Refuses a checker that is taken, and tells whether it is one that the worker once deployed for this issuer. All
 * issuers share the operator's key, so a checker stays with the first that had it, also after its removal.
 */
export async function claimChecker({ manager, issuerId }: Change, network: string, address: string): Promise<boolean> {
  await sql(manager, 'select pg_advisory_xact_lock(hashtextextended($1, 0))', [`attach ${network} ${address}`]);
  const earlier = await readCheckers(manager, 'checker.network = $1 and checker.address = $2', [network, address]);
  // A mirror is watched from before it is deployed, and so before its row has its address.
  const watched = await sql(
    manager,
    `select from watched_contract where network = $1 and address = $2 and role = 'checker.mirror'`,
    [network, address],
  );
  if (earlier.some((other) => other.issuerId !== issuerId) || (watched.length > 0 && earlier.length === 0)) {
    throw conflict('contract-attached', `${address} is taken: the operator acts in a checker for one issuer only.`);
  }
  const inUse = earlier.find(({ status }) => status === 'following' || status === 'clearing');
  if (inUse) throw conflict('contract-attached', `${address} follows the policy of ${inUse.symbol} already.`);
  return watched.length > 0;
}

/** Makes the token that has just been stored stand for this checker. */
export async function attachChecker(
  change: Change,
  tokenId: string,
  address: string,
  found: CheckerOptions,
): Promise<void> {
  const token = await tokenById(change.manager, tokenId);
  const own = await claimChecker(change, token.network, address);
  await sql(
    change.manager,
    'insert into checker (token_id, registry_id, network, address, own, mirror) values ($1, $2, $3, $4, $5, false)',
    [tokenId, token.registryId, token.network, address, own],
  );
  // The first activation replaces them, and a checker need not log what it had.
  change.audit('checker.options-found', tokenSubject(token), { address, options: found });
}

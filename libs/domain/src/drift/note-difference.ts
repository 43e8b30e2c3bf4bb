import { isDeepStrictEqual } from 'node:util';
import type { Block } from '@gatehouse/chain';
import { applyFacts } from '../indexer';
import { readFactMap } from '../ledger';
import type { NetworkSession } from '../networks';
import type { TokenRef } from '../tokens';
import { openDrift } from './drift-store';
import type { Difference } from './finding';

/**
 * Records what comparing a contract of someone else's has found at `head`. A difference becomes drift of the kind
 * `attachment`, which is reported and repaired as any other, until a later comparison notes null.
 */
export async function noteDifference(
  { manager, network, operator }: NetworkSession,
  head: Block,
  { id, issuerId, registryId }: Pick<TokenRef, 'id' | 'issuerId' | 'registryId'>,
  subject: string,
  difference: Difference | null,
): Promise<void> {
  const known = (await readFactMap(manager, id, 'drift.attachment', [subject])).get(subject) ?? null;
  if (isDeepStrictEqual(known, difference)) return;
  await manager.transaction(async (transaction) => {
    const log = { blockNumber: head.number, transactionHash: '' };
    await applyFacts(transaction, network.name, [
      { scope: id, kind: 'drift.attachment', subject, key: '0', value: difference, log },
    ]);
    if (!difference) return;
    await openDrift({ manager: transaction, issuerId, registryId, operator }, [
      { suspect: { kind: 'attachment', tokenId: id, subject }, ...difference },
    ]);
  });
}

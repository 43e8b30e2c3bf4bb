import type { Change } from '../changes';
import { sql } from '../database';
import { tokenSubject } from '../tokens';
import { type Checker, IN_USE } from './checker';
import { followMirrors } from './further-registries';

/** From here on nothing is written to the mirror, and the token's sync no longer waits for it. */
export async function endMirror(change: Change, mirror: Checker, status: 'cleared' | 'released'): Promise<void> {
  const { id, network, address, sight } = mirror;
  const ended = await sql(change.manager, `update checker set status = $2 where id = $1 and ${IN_USE} returning 1`, [
    id,
    status,
  ]);
  if (ended.length === 0) return;
  const left = status === 'released' ? { options: sight?.options ?? null } : {};
  change.audit(`mirror.${status}`, tokenSubject(mirror), { mirror: id, network, address, ...left });
  await followMirrors(change, mirror.tokenId);
}

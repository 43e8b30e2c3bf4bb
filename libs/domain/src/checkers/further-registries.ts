import type { Change } from '../changes';
import { sql } from '../database';
import { IN_USE } from './checker';

/** Brings a token's further registries in line with its mirrors, and has its claims written to them or taken out. */
export async function followMirrors(change: Change, tokenId: string): Promise<void> {
  const { manager } = change;
  const [before] = await sql<{ ids: string[] }>(
    manager,
    'select further_registries as ids from token where id = $1 for no key update',
    [tokenId],
  );
  const [after] = await sql<{ ids: string[] }>(
    manager,
    `update token set further_registries = array(select distinct registry_id from checker
       where token_id = token.id and registry_id <> token.registry_id and ${IN_USE})
     where id = $1 returning further_registries as ids`,
    [tokenId],
  );
  const [old, now] = [before?.ids ?? [], after?.ids ?? []];
  const changed = [...old, ...now].filter((id) => old.includes(id) !== now.includes(id));
  if (changed.length === 0) return;

  const claimants = await sql<{ investorId: string }>(
    manager,
    `select id as "investorId" from investor
     where issuer_id = $1 and exists (select from claim where investor_id = investor.id and token_id = $2)`,
    [change.issuerId, tokenId],
  );
  const work = claimants.map(({ investorId }) => ({ kind: 'claims' as const, investorId, revokes: false }));
  for (const registryId of changed) await change.enqueue(work, registryId);
}

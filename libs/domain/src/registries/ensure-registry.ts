import type { Change } from '../changes';
import { sql } from '../database';

/** The id of the issuer's registry on a network. If it has none, one is deployed and given all its investors. */
export async function ensureRegistry(change: Change, network: string): Promise<string> {
  const [registry] = (await sql(
    change.manager,
    `with added as (insert into registry (issuer_id, network) values ($1, $2) on conflict do nothing returning id)
     select id, true as "isNew" from added union all select id, false from registry where issuer_id = $1 and network = $2`,
    [change.issuerId, network],
  )) as unknown as [{ id: string; isNew: boolean }];
  if (registry.isNew) {
    await change.enqueue([{ kind: 'deploy' }], registry.id);
    await change.enqueueWholeRegister(registry.id);
  }
  return registry.id;
}

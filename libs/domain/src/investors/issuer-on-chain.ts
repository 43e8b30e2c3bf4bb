import type { Change } from '../changes';
import { sql } from '../database';
import { networkNow } from '../networks';

/** Whether the issuer has a registry on any network, and the latest of those networks' clocks. */
export async function issuerOnChain(change: Change): Promise<{ hasRegistry: boolean; now: number }> {
  const [row] = await sql<{ hasRegistry: boolean; time: string | null }>(
    change.manager,
    `select count(*) > 0 as "hasRegistry", max(indexed_time) as time
     from registry left join network on network.name = registry.network where issuer_id = $1`,
    [change.issuerId],
  );
  return { hasRegistry: row?.hasRegistry ?? false, now: networkNow(row?.time ?? null) };
}

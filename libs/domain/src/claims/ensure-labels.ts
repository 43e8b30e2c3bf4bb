import type { Change } from '../changes';
import { sql } from '../database';
import type { LabelKind } from './claim-label.entity';

/** Creates the topics or attesters that do not exist yet, and gives their names. The caller's audit entry covers them. */
export async function ensureClaimLabels(change: Change, kind: LabelKind, names: Iterable<string>): Promise<string[]> {
  // `on conflict` would use up a number for every name that exists, and the chain has only 32 bits for them.
  const created = await sql<{ name: string }>(
    change.manager,
    `insert into claim_label (issuer_id, kind, name)
     select $1, $2, given from unnest($3::text[]) as given
     where not exists (select from claim_label where issuer_id = $1 and kind = $2 and name = given)
     returning name`,
    [change.issuerId, kind, [...new Set(names)]],
  );
  return created.map(({ name }) => name);
}

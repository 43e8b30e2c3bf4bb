import type { Change } from '../changes';
import { sql } from '../database';
import type { InvestorPlan } from './plan-investor';

const FACT_RECORDS = `json_to_recordset($2) as given(
  ref text, name text, type text, country text, "kycLevel" smallint, "kycExpiresAt" float8, accredited boolean)`;

/** Inserts and updates the investors' rows, and gives their numbers by reference. */
export async function storeFacts(change: Change, plans: InvestorPlan[]): Promise<Map<string, string>> {
  const rows = await sql<{ id: string; ref: string }>(
    change.manager,
    `insert into investor (issuer_id, ref, name, type, country, kyc_level, kyc_expires_at, accredited)
     select $1, ref, name, type, country, "kycLevel", to_timestamp("kycExpiresAt"), accredited from ${FACT_RECORDS}
     on conflict (issuer_id, ref) do update set
       name = excluded.name, type = excluded.type, country = excluded.country, kyc_level = excluded.kyc_level,
       kyc_expires_at = excluded.kyc_expires_at, accredited = excluded.accredited, updated_at = now()
     returning id, ref`,
    [change.issuerId, JSON.stringify(plans.map(({ ref, facts }) => ({ ref, ...facts })))],
  );
  return new Map(rows.map(({ ref, id }) => [ref, id]));
}

/** A wallet that was blocked while it was nobody's keeps its block. */
export async function storeLinks(
  change: Change,
  links: { address: string; investorId: string; position: number }[],
): Promise<void> {
  if (links.length === 0) return;
  await sql(
    change.manager,
    `insert into wallet (issuer_id, address, investor_id, position)
     select $1, * from json_to_recordset($2) as given(address text, "investorId" bigint, position integer)
     on conflict (issuer_id, address) do update set investor_id = excluded.investor_id, position = excluded.position`,
    [change.issuerId, JSON.stringify(links)],
  );
}

/** With a registry, the link holds until the worker has removed it there. Unlinking never lifts a block. */
export async function storeUnlinks(change: Change, addresses: string[], atOnce: boolean): Promise<void> {
  if (addresses.length === 0) return;
  const run = (statement: string): Promise<unknown> => sql(change.manager, statement, [change.issuerId, addresses]);
  const these = 'issuer_id = $1 and address = any($2)';
  if (!atOnce) return void (await run(`update wallet set unlinking = true where ${these}`));
  await run(`update wallet set investor_id = null,
    blocked = blocked or (select blocked from investor where id = investor_id) where ${these}`);
  await run(`delete from wallet where ${these} and not blocked`);
}

import { isDeepStrictEqual } from 'node:util';
import { paced } from '@gatehouse/files';
import type { EntityManager } from 'typeorm';
import { readInPages, sql } from '../database';
import { type EventRecord, publishEvents } from '../events';
import type { TokenRef } from '../tokens';
import type { Finding } from './onsets';
import { type DatedBreach, identityOf, type Violation, violationView } from './violation';

const ROWS_PER_STATEMENT = 2000;

function eventOf(action: string, token: TokenRef, violation: Violation): EventRecord {
  const view = violationView(violation, token.decimals);
  const holder = view.ref === null ? view.wallet && `wallet:${view.wallet}` : `investor:${view.ref}`;
  return { action, subject: holder ?? `token:${token.symbol}`, details: { token: token.symbol, ...view } };
}

/** A holder's breach that began again since the last scan starts anew. A group's is taken to have lasted. */
function dated({ balance, breaches, onsets }: Finding, known: DatedBreach[], now: number): DatedBreach[] {
  return breaches.map((breach) => {
    const found = onsets.get(identityOf(breach));
    const before = known.find((reason) => identityOf(reason) === identityOf(breach));
    const onset = balance !== null && found?.sinceExact ? found : (before ?? found);
    return { ...breach, since: onset?.since ?? now, sinceExact: onset?.sinceExact ?? false };
  });
}

/** Makes the stored violations of a token these, and publishes what has opened and what is resolved. */
export async function storeFindings(
  manager: EntityManager,
  token: TokenRef,
  findings: Finding[],
  now: number,
): Promise<void> {
  const stored = new Map<string, Violation>();
  const query = 'select key, balance, reasons from violation where token_id = $1';
  for await (const page of readInPages<Violation>(manager, query, [token.id]))
    for (const row of page) stored.set(row.key, row);

  const changed: Violation[] = [];
  const events: EventRecord[] = [];
  await paced(findings, (finding) => {
    const { key, balance } = finding;
    const before = stored.get(key);
    const violation = { key, balance, reasons: dated(finding, before?.reasons ?? [], now) };
    stored.delete(key);
    if (isDeepStrictEqual(before, violation)) return;
    changed.push(violation);
    const known = before?.reasons.map(identityOf) ?? [];
    if (finding.breaches.some((breach) => !known.includes(identityOf(breach))))
      events.push(eventOf('violation.opened', token, violation));
  });
  await paced(stored.values(), (violation) => events.push(eventOf('violation.resolved', token, violation)));

  for (let start = 0; start < changed.length; start += ROWS_PER_STATEMENT) {
    await sql(
      manager,
      `insert into violation select $1, * from jsonb_to_recordset($2) as given(key text, balance numeric, reasons jsonb)
       on conflict (token_id, key) do update set balance = excluded.balance, reasons = excluded.reasons`,
      [token.id, JSON.stringify(changed.slice(start, start + ROWS_PER_STATEMENT))],
    );
  }
  if (stored.size > 0)
    await sql(manager, 'delete from violation where token_id = $1 and key = any($2)', [token.id, [...stored.keys()]]);
  await publishEvents(manager, { issuerId: token.issuerId }, events);
}

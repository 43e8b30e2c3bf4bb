import type { EntityManager } from 'typeorm';
import { append, detailsIn, type Entry, ENTRY_COLUMNS, ERASURE_ACTION, type Part, PARTS, withoutParts } from '../audit';
import { readInPages, sql } from '../database';
import { mayMentionSql, type Mentions } from './mentions';

/** An entry of the investor's own goes whole. Of any other, the amounts and wallets stay, as they do on chain. */
function partsToErase(entry: Entry, mentions: Mentions, proposals: string[]): Part[] {
  if (mentions.hasRef(entry.subject)) return [...PARTS];
  // A proposal's fingerprint is an unsalted hash of what was proposed.
  if (proposals.includes(entry.subject)) return ['facts', 'notes'];
  const [facts, notes] = [detailsIn(entry, 'facts'), detailsIn(entry, 'notes')];
  // What an earlier erasure took must stay on record.
  const factsNameThem = entry.action !== ERASURE_ACTION && mentions.hasRef(facts);
  const isAboutThem = factsNameThem || mentions.names(notes) || mentions.hasWallet([entry.subject, entry.details]);
  return PARTS.filter((part) =>
    part === 'facts' ? factsNameThem : part === 'notes' && isAboutThem && Object.keys(notes).length > 0,
  );
}

/** Takes an investor out of the issuer's log, and gives the entries that lost each part. The issuer must be locked. */
export async function eraseEntries(
  manager: EntityManager,
  issuerId: string,
  mentions: Mentions,
  { erasure, proposalIds }: { erasure: string; proposalIds: string[] },
): Promise<Record<Part, number[]>> {
  await append(manager, issuerId, []);
  const proposals = proposalIds.map((id) => `proposal:${id}`);
  const taken: Record<Part, number[]> = { subject: [], facts: [], notes: [] };
  const candidates = readInPages<Entry>(
    manager,
    `select ${ENTRY_COLUMNS} from audit_entry
     where issuer_id = $1 and (subject = any($3) or ${mayMentionSql('subject || details::text', '$2')})
     order by audit_entry.sequence`,
    [issuerId, mentions.fragments, proposals],
  );
  for await (const page of candidates) {
    const erased = page.flatMap((entry) => {
      const parts = partsToErase(entry, mentions, proposals).filter((part) => !entry.erased?.[part]);
      for (const part of parts) taken[part].push(entry.sequence);
      return parts.length > 0 ? [withoutParts(entry, parts, erasure)] : [];
    });
    if (erased.length === 0) continue;
    await sql(
      manager,
      `update audit_entry
       set subject = given.subject, details = given.details, salts = decode(given.salts, 'hex'), erased = given.erased
       from json_to_recordset($1) as given(id bigint, subject text, details jsonb, salts text, erased jsonb)
       where audit_entry.id = given.id`,
      [JSON.stringify(erased)],
    );
  }
  return taken;
}

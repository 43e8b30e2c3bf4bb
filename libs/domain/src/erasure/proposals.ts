import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { mayMentionSql, type Mentions } from './mentions';

interface ProposalRow {
  id: string;
  pending: boolean;
  content: unknown;
  /** An import's file, which may be a workbook and is not looked into. */
  hasFile: boolean;
}

/** The proposals of four eyes that are about the investor, and the pending ones that may be. */
export async function proposalsAbout(
  manager: EntityManager,
  issuerId: string,
  mentions: Mentions,
): Promise<ProposalRow[]> {
  const content = `json_build_object('request', request, 'effects', effects, 'reason', reason)`;
  const rows = await sql<ProposalRow>(
    manager,
    `select id, status = 'pending' and expires_at > now() as pending, ${content} as content, file is not null as "hasFile"
     from proposal where issuer_id = $1 and (file is not null or ${mayMentionSql(`${content}::text`, '$2')})`,
    [issuerId, mentions.fragments],
  );
  return rows.filter((row) => row.hasFile || mentions.names(row.content) || mentions.hasWallet(row.content));
}

/** Gives their ids, and those of the approved ones that were swept away earlier. None may be pending. */
export async function deleteProposals(
  manager: EntityManager,
  issuerId: string,
  ref: string,
  mentions: Mentions,
): Promise<string[]> {
  const closed = await proposalsAbout(manager, issuerId, mentions);
  const rows = await sql<{ id: string }>(
    manager,
    `with deleted as (delete from proposal where id = any($3) returning id::text)
     table deleted
     union select details ->> 'proposal' from audit_entry where issuer_id = $1 and subject = $2 and details ? 'proposal'`,
    [issuerId, `investor:${ref}`, closed.map(({ id }) => id)],
  );
  return rows.map(({ id }) => id);
}

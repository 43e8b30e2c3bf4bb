import type { EntityManager } from 'typeorm';
import { NOTE_MEMBERS } from '../audit';
import { readInPages, sql } from '../database';
import { namesPayer } from './dealings';
import { mayMentionSql, type Mentions } from './mentions';

/** A column that may repeat what was typed about an investor, or what was answered. */
interface Copy {
  table: string;
  column: string;
  /** Narrows the table to the issuer `$1`. */
  owned: string;
  /** Gives its text back unchanged if the investor is not in it. */
  clean(text: string, mentions: Mentions): string;
}

const OF_ISSUER = 'issuer_id = $1';
const OF_REGISTRY = 'registry_id in (select id from registry where issuer_id = $1)';
const OF_TOKEN = 'token_id in (select id from token where issuer_id = $1)';

function sentence(text: string, mentions: Mentions): string {
  return mentions.redacted(text, 'description') as string;
}

function json(text: string, mentions: Mentions): string {
  const value: unknown = JSON.parse(text);
  return mentions.names(value) ? JSON.stringify(mentions.redacted(value)) : text;
}

/** The chain knows an exempt investor by number, so the version compiles to the same hash afterwards. */
function policy(text: string, mentions: Mentions): string {
  const body = JSON.parse(text) as { rules?: { exempt?: unknown }[] };
  const naming = (body.rules ?? []).filter(({ exempt }) => mentions.hasRef(exempt, 'exempt'));
  for (const rule of naming) rule.exempt = mentions.redacted(rule.exempt, 'exempt');
  return naming.length > 0 ? JSON.stringify(body) : text;
}

/** An event about the investor loses its details. It is still delivered, if it was not yet. */
function event(text: string, mentions: Mentions): string {
  const payload = JSON.parse(text) as { data: { subject: string; details: object } };
  if (!mentions.hasRef(payload.data.subject)) return json(text, mentions);
  return JSON.stringify(mentions.redacted({ ...payload, data: { ...payload.data, details: {} } }));
}

/** A payer's account number is as much theirs as the name beside it. */
function payer(text: string, mentions: Mentions): string {
  return namesPayer(JSON.parse(text) as object | null, mentions) ? 'null' : text;
}

const COPIES: Copy[] = [
  { table: 'bank_payment', column: 'payer', owned: OF_ISSUER, clean: payer },
  { table: 'broker_issuance', column: 'cause', owned: OF_ISSUER, clean: json },
  { table: 'redemption', column: 'cause', owned: OF_ISSUER, clean: json },
  { table: 'policy', column: 'body', owned: OF_TOKEN, clean: policy },
  { table: 'policy_schedule', column: 'failure', owned: OF_TOKEN, clean: json },
  { table: 'operation', column: 'failure', owned: OF_ISSUER, clean: json },
  { table: 'chain_task', column: 'failure', owned: OF_REGISTRY, clean: json },
  { table: 'chain_task', column: 'refusal', owned: OF_REGISTRY, clean: json },
  { table: 'drift', column: 'message', owned: OF_REGISTRY, clean: sentence },
  { table: 'allowlist', column: 'description', owned: OF_ISSUER, clean: sentence },
  { table: 'claim_label', column: 'description', owned: OF_ISSUER, clean: sentence },
  { table: 'distribution', column: 'description', owned: OF_TOKEN, clean: sentence },
  { table: 'settlement', column: 'description', owned: OF_TOKEN, clean: sentence },
  { table: 'anchor', column: 'description', owned: OF_REGISTRY, clean: sentence },
  {
    table: 'webhook_delivery',
    column: 'body',
    owned: 'endpoint_id in (select id from webhook_endpoint where issuer_id = $1)',
    clean: event,
  },
];

async function cleanCopy(manager: EntityManager, issuerId: string, mentions: Mentions, copy: Copy): Promise<void> {
  const { table, column, owned } = copy;
  const rows = readInPages<{ text: string }>(
    manager,
    `select distinct ${column}::text as text from ${table} where ${owned} and ${mayMentionSql(`${column}::text`, '$2')}`,
    [issuerId, mentions.fragments],
  );
  for await (const page of rows) {
    for (const { text } of page) {
      const cleaned = copy.clean(text, mentions);
      if (cleaned === text) continue;
      const statement = `update ${table} set ${column} = $3 where ${owned} and ${column}::text = $2`;
      await sql(manager, statement, [issuerId, text, cleaned]);
    }
  }
}

const ERASED_ANSWER = {
  type: 'about:blank',
  title: 'Conflict',
  status: 409,
  code: 'answer-erased',
  detail: 'This request was answered before, and the answer has been erased with the investor whom it was about.',
};

function parsed(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    // It is sealed, as the answer that holds a new key is.
    return null;
  }
}

function hasNotes(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([name, item]) => NOTE_MEMBERS.has(name) || hasNotes(item));
}

/** Deleting an answer would free its key, and a repeated request would be carried out a second time. */
async function replaceAnswers(manager: EntityManager, issuerId: string, mentions: Mentions): Promise<void> {
  const answers = readInPages<{ key: string; body: Buffer }>(
    manager,
    `select key, body from idempotent_answer where owner = $1 and ${mayMentionSql(`encode(body, 'escape')`, '$2')}`,
    [issuerId, mentions.fragments],
  );
  for await (const page of answers) {
    const about = page.filter(({ body }) => {
      const answer = parsed(body);
      return mentions.names(answer) || (mentions.hasWallet(answer) && hasNotes(answer));
    });
    await sql(manager, 'update idempotent_answer set status = $3, body = $4 where owner = $1 and key = any($2)', [
      issuerId,
      about.map(({ key }) => key),
      ERASED_ANSWER.status,
      Buffer.from(JSON.stringify(ERASED_ANSWER)),
    ]);
  }
}

/** Takes the investor out of everything but the register and the audit log. */
export async function eraseCopies(manager: EntityManager, issuerId: string, mentions: Mentions): Promise<void> {
  for (const copy of COPIES) await cleanCopy(manager, issuerId, mentions, copy);
  await replaceAnswers(manager, issuerId, mentions);
}

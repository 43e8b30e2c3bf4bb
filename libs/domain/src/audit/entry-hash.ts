import { hash } from 'node:crypto';

// Outsiders verify exports by docs/audit.md, and hashes are on chains for good: a change here needs a new FORMAT.

const FORMAT = 'gatehouse-audit-1';

/** What comes before the first entry. */
export const NO_HASH = '0'.repeat(64);

/** The parts of an entry that can be erased, each by itself. */
export const PARTS = ['subject', 'facts', 'notes'] as const;
export type Part = (typeof PARTS)[number];

/** In hexadecimal digits. Each part has its own salt, so the parts that stay do not help to guess one that is gone. */
export const SALT_LENGTH = 32;
const NO_SALT = '0'.repeat(SALT_LENGTH);
export const ERASED_SUBJECT = '[erased]';

/** The members of an entry's details that hold free text or an investor's reference. All others are its facts. */
export const NOTE_MEMBERS: ReadonlySet<string> = new Set(
  'comment description failure file files message note reason ref refs'.split(' '),
);

export type Details = Record<string, unknown>;
export type ErasedParts = Partial<Record<Part, { digest: string; erasure: string }>>;

/** An entry as it is hashed. Hashes and salts are hexadecimal. */
export interface Entry {
  id: string;
  issuerId: string | null;
  sequence: number;
  /** ISO 8601 in UTC, with milliseconds. */
  at: string;
  actorId: string;
  actorName: string;
  action: string;
  subject: string;
  details: Details;
  operationId: string | null;
  salts: string;
  erased: ErasedParts | null;
  previousHash: string;
  hash: string;
}

/** RFC 8785: no white space, and members in the order of their names' UTF-16 code units. */
function canonical(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  // Such as a date, which must be hashed as it will be stored.
  if ('toJSON' in value && typeof value.toJSON === 'function') return canonical(JSON.parse(JSON.stringify(value)));
  return canonicalMembers(value as Details, Object.keys(value));
}

function canonicalMembers(source: Details, names: string[]): string {
  let text = '';
  for (const name of names.sort()) {
    if (source[name] !== undefined) text += `,${JSON.stringify(name)}:${canonical(source[name])}`;
  }
  return `{${text.slice(1)}}`;
}

function membersOf(details: Details, part: Part): string[] {
  return Object.keys(details).filter((name) => NOTE_MEMBERS.has(name) === (part === 'notes'));
}

/** The members of the details that belong to the facts, or to the notes. */
export function detailsIn({ details }: Entry, part: Exclude<Part, 'subject'>): Details {
  return Object.fromEntries(membersOf(details, part).map((name) => [name, details[name]]));
}

function saltOf({ salts }: Entry, part: Part): string {
  const start = PARTS.indexOf(part) * SALT_LENGTH;
  return salts.slice(start, start + SALT_LENGTH);
}

function digestOf(entry: Entry, part: Part): string {
  const gone = entry.erased?.[part];
  if (gone) return gone.digest;
  const { subject, details } = entry;
  const content = part === 'subject' ? JSON.stringify(subject) : canonicalMembers(details, membersOf(details, part));
  return hash('sha256', saltOf(entry, part) + content);
}

export function hashOf(entry: Entry): string {
  const { issuerId, sequence, id, at, actorId, actorName, action, operationId, previousHash } = entry;
  const fixed = [FORMAT, issuerId, sequence, id, at, actorId, actorName, action, operationId];
  return hash('sha256', JSON.stringify([...fixed, ...PARTS.map((part) => digestOf(entry, part)), previousHash]));
}

/** Whether nothing stands where a part was. The hash cannot tell, as it takes that part's digest on trust. */
export function isBlank(entry: Entry, part: Part): boolean {
  const isEmpty = part === 'subject' ? entry.subject === ERASED_SUBJECT : membersOf(entry.details, part).length === 0;
  return isEmpty && saltOf(entry, part) === NO_SALT;
}

/** Digests are made of what the entry says now. So one that was edited before does not match its hash afterwards either. */
export function withoutParts(entry: Entry, parts: Part[], erasure: string): Entry {
  const kept = (part: 'facts' | 'notes'): Details => (parts.includes(part) ? {} : detailsIn(entry, part));
  const marks = parts.map((part) => [part, { digest: digestOf(entry, part), erasure }]);
  return {
    ...entry,
    subject: parts.includes('subject') ? ERASED_SUBJECT : entry.subject,
    details: { ...kept('facts'), ...kept('notes') },
    salts: PARTS.map((part) => (parts.includes(part) ? NO_SALT : saltOf(entry, part))).join(''),
    erased: { ...entry.erased, ...(Object.fromEntries(marks) as ErasedParts) },
  };
}

import { createHash, subtle } from 'node:crypto';
import { paced } from '@gatehouse/files';
import {
  entryFingerprint,
  type ListEntry,
  type ListFile,
  type ListFormat,
  parseList,
  UnreadableList,
} from '@gatehouse/screening';
import { DomainError } from '../common';

export interface FileRecord {
  name: string;
  bytes: number;
  sha256: string;
}

export interface StoredEntry {
  fingerprint: string;
  entry: ListEntry;
}

/** A list that has been read, and is ready to be stored. */
export interface ListContent {
  format: ListFormat | null;
  entries: Map<string, StoredEntry>;
  names: number;
  wallets: number;
  /** The same for the same entries, whatever their files look like. */
  digest: string;
  /** The id of the last entry, in files that end properly. */
  lastEntryId: string | null;
  publishedAt: string | null;
  files: FileRecord[];
  warnings: string[];
}

/** What a removed list holds. */
export const NO_CONTENT: ListContent = {
  format: null,
  entries: new Map(),
  names: 0,
  wallets: 0,
  digest: '',
  lastEntryId: null,
  publishedAt: null,
  files: [],
  warnings: [],
};

async function recordOf({ name, bytes }: ListFile): Promise<FileRecord> {
  return { name, bytes: bytes.length, sha256: Buffer.from(await subtle.digest('SHA-256', bytes)).toString('hex') };
}

/** A file's name is its sender's to choose, and ends up in messages and in the database. */
function withPlainName({ name, bytes }: ListFile): ListFile {
  return { name: name.slice(-100).replace(/[\p{Cc}\p{Cs}]/gu, '?'), bytes };
}

export async function readContent(format: ListFormat, given: ListFile[]): Promise<ListContent> {
  const files = given.map(withPlainName);
  const { warnings, publishedAt, endsProperly, ...parsed } = await parseList(format, files).catch((error: unknown) => {
    if (!(error instanceof UnreadableList)) throw error;
    throw new DomainError('invalid', 'invalid-file', error.message, { errors: error.faults });
  });
  const entries = new Map<string, StoredEntry>();
  const wallets = new Set<string>();
  const digest = createHash('sha256');
  let names = 0;
  await paced(parsed.entries, (entry) => {
    const fingerprint = entryFingerprint(entry);
    entries.set(entry.id, { fingerprint, entry });
    digest.update(fingerprint);
    names += entry.names.length;
    for (const wallet of entry.wallets) wallets.add(wallet);
  });
  return {
    format,
    entries,
    names,
    wallets: wallets.size,
    digest: digest.digest('hex'),
    lastEntryId: endsProperly ? (parsed.entries.at(-1)?.id ?? null) : null,
    publishedAt,
    files: await Promise.all(files.map(recordOf)),
    warnings,
  };
}

import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import type { Entry } from '@gatehouse/domain/audit';
import { unguardFormula } from '@gatehouse/files';
import { parse } from 'csv-parse';
import { CommandFailed, Exit } from '../client/exit';
import { describeError } from '../output';

const COLUMNS = [
  ...['id', 'at', 'actor', 'actorId', 'action', 'subject', 'details', 'operation'],
  ...['issuer', 'sequence', 'salts', 'erased', 'previousHash', 'hash', 'registries'],
] as const;
const LONGEST_ROW = 64 * 1024 * 1024;

/** `registries` is where the file says that its anchors are, as `chainId:address`. */
export type ExportedEntry = Entry & { registries: string[] };

/** What is not JSON stays text, and then does not match its hash. */
function parsed<Value>(text: string): Value {
  try {
    return JSON.parse(text) as Value;
  } catch {
    return text as Value;
  }
}

function entryOf(row: Record<string, string>): ExportedEntry {
  const cell = (name: (typeof COLUMNS)[number]): string => unguardFormula(row[name] ?? '');
  return {
    id: cell('id'),
    issuerId: cell('issuer'),
    sequence: /^\d{1,15}$/.test(cell('sequence')) ? Number(cell('sequence')) : 0,
    at: cell('at'),
    actorId: cell('actorId'),
    actorName: cell('actor'),
    action: cell('action'),
    subject: cell('subject'),
    details: parsed(cell('details')),
    operationId: cell('operation') || null,
    salts: cell('salts'),
    erased: cell('erased') === '' ? null : parsed(cell('erased')),
    previousHash: cell('previousHash'),
    hash: cell('hash'),
    registries: cell('registries').split(' '),
  };
}

/** A second column of the same name would show people one thing, and have another checked. */
function checkHeader(header: string[]): string[] {
  if (header.length === COLUMNS.length && COLUMNS.every((name) => header.includes(name))) return header;
  throw new Error(`its columns are not ${COLUMNS.join(', ')}`);
}

export async function* readExport(file: string): AsyncGenerator<ExportedEntry> {
  const parser = parse({ bom: true, columns: checkHeader, max_record_size: LONGEST_ROW });
  try {
    // The pipeline's error reaches the loop through the parser.
    for await (const row of pipeline(createReadStream(file), parser, () => undefined)) {
      yield entryOf(row as Record<string, string>);
    }
  } catch (error) {
    throw new CommandFailed(
      Exit.usage,
      `Cannot read ${file} as a CSV export of the audit log: ${describeError(error)}`,
    );
  }
}

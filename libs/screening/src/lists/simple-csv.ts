import {
  BadCell,
  type CellReader,
  type Entry,
  Findings,
  paced,
  readSheets,
  readTable,
  reference,
  text,
} from '@gatehouse/files';
import { type ListDraft, walletsIn } from './draft';
import { readRemarks } from './ofac-remarks';
import { describeFault, type ListFile, unreadable, UnreadableList } from './reading';
import { CUT_OFF, inFile, valuesIn } from './text';
import { entryTypeOf, topicOf } from './vocabulary';

const SEVERAL = /[;|]/;
const MOST_WARNINGS = 20;

function dates(): CellReader<string> {
  return {
    read: (cell, row) =>
      typeof cell !== 'string' && cell.kind === 'date'
        ? new Date(cell.seconds * 1000).toISOString().slice(0, 10)
        : text().read(cell, row),
  };
}

/** An EVM address with a digit too few would never match, and nobody would notice. */
function wallets(): CellReader<string[]> {
  return {
    read(cell, row) {
      const words = valuesIn(reference().read(cell, row), /[;|,\s]/);
      const broken = words.find((word) => /^0x|^[0-9a-f]{40}$/i.test(word) && walletsIn(word).length === 0);
      if (broken) throw new BadCell(`${JSON.stringify(broken.slice(0, 50))} is not 0x and 40 hexadecimal digits`);
      return words;
    },
  };
}

const LAYOUT = {
  id: { type: reference, required: 'cell', synonyms: ['uid', 'ref', 'reference'] },
  name: { type: text, required: 'column', synonyms: ['full name'] },
  type: { type: text, required: 'column', synonyms: ['schema', 'entity type', 'kind'] },
  aliases: { type: text, synonyms: ['alias', 'aka', 'alt names', 'other names'] },
  weakAliases: { type: text, synonyms: ['weak alias'] },
  birthDate: { type: dates, synonyms: ['birth dates', 'dob', 'date of birth', 'dates of birth'] },
  country: { type: text, synonyms: ['countries'] },
  nationality: { type: text, synonyms: ['nationalities', 'citizenship'] },
  identifiers: { type: reference, synonyms: ['identifier', 'ids', 'id number', 'passport'] },
  wallets: {
    type: wallets,
    synonyms: ['wallet', 'wallet address', 'wallet addresses', 'crypto address', 'eth address', 'public key'],
    vague: ['address', 'addresses'],
  },
  topics: { type: text, synonyms: ['topic'] },
  programs: { type: text, synonyms: ['program', 'programme', 'programmes'] },
  remarks: { type: text, synonyms: ['notes', 'comments'] },
} as const;

function addRow(list: ListDraft, file: ListFile, row: Entry<typeof LAYOUT>): void {
  const { id, name = '', type = '' } = row;
  const several = (cell = ''): string[] => valuesIn(cell, SEVERAL);
  const entry = list.open(id, entryTypeOf(type) ?? 'unknown', file, row.row);
  if (!entryTypeOf(type)) list.remark('Entries whose type is not known, and which are compared with everyone', id);

  const isOnlyAnAddress = entry.addWalletsIn(name) > 0 && name.length === 42;
  if (!isOnlyAnAddress) entry.addNewName(name, 'alias');
  for (const alias of several(row.aliases)) entry.addNewName(alias, 'alias');
  for (const alias of several(row.weakAliases)) entry.addNewName(alias, 'weak');
  list.addBirthDates(entry, several(row.birthDate));
  for (const country of [...several(row.country), ...several(row.nationality)]) {
    if (!entry.addCountry(country)) list.remark('Countries that are not known, and are left out', country);
  }
  for (const value of several(row.identifiers)) entry.addIdentifier('Identifier', value);
  for (const word of row.wallets ?? []) {
    if (/\w{25}/.test(word)) entry.addIdentifier('Wallet', word);
    else list.remark('Words that are no wallet, and are left out', word);
  }
  for (const topic of valuesIn(row.topics ?? '', /[;|,]/)) entry.topics.add(topicOf(topic));
  for (const program of several(row.programs)) entry.addProgram(program);
  readRemarks(entry, row.remarks ?? '');
  if (entry.names.length === 0 && entry.wallets.size > 0) entry.type = 'wallet';
}

/** People leave out a last line end, and spreadsheets the last empty cells. Both at once, in one row, is a cut. */
async function refuseCut(file: ListFile): Promise<void> {
  if (/[\r\n]\0*$/.test(file.bytes.subarray(-4).toString('latin1'))) return;
  const [sheet] = await readSheets(file.bytes, {}, (cells) => cells.length);
  const last = sheet?.rows.at(-1);
  if (!sheet || !last || sheet.separator === null) return;
  const others = sheet.rows.slice(-10, -1);
  if (others.length > 1 && others.every(({ cells }) => cells.length > last.cells.length)) {
    throw unreadable(file, `the last row is shorter than the others: ${CUT_OFF}`, last.number);
  }
}

/** A list of one's own, as CSV, TSV or .xlsx. */
export async function readSimpleCsv(list: ListDraft, file: ListFile): Promise<void> {
  const findings = new Findings();
  const { entries } = await readTable(file.bytes, LAYOUT, {}, findings).catch((error: unknown) => {
    throw inFile(file, error);
  });
  const faults = findings.faults.list().map((fault) => ({ file: file.name, ...fault }));
  if (faults.length > 0) throw new UnreadableList(faults);
  await refuseCut(file).catch((error: unknown) => {
    throw inFile(file, error);
  });
  for (const warning of findings.warnings.list().slice(0, MOST_WARNINGS)) {
    list.warnings.push(describeFault({ file: file.name, ...warning }));
  }
  await paced(entries, (row) => addRow(list, file, row));
}

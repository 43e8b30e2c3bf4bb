import { createHash } from 'node:crypto';
import { paced } from '@gatehouse/files';
import type { EntryDraft, ListDraft } from './draft';
import { addLabelled, addPlace, readRemarks } from './ofac-remarks';
import type { ListFile } from './reading';
import { readNamedRows, valuesIn } from './text';
import { entryTypeOf } from './vocabulary';

type Cells = (column: string) => string;

interface Row {
  cell: Cells;
  row: number;
  id: string;
  /** Which of the lists it comes from, such as SDN or EL. */
  source: string;
}

function idOf(cell: Cells): string {
  const madeUp = (): string =>
    createHash('sha1').update(['source', 'name', 'addresses'].map(cell).join('\n')).digest('hex');
  return cell('_id') || cell('id') || cell('entity_number') || madeUp();
}

/** "JO, 2014-08-30, K475336, Passport": perhaps a country and dates, then the value, and last its label. */
function addIds(entry: EntryDraft, ids: string): void {
  entry.addWalletsIn(ids);
  for (const id of valuesIn(ids)) {
    const parts = id.split(', ');
    const label = parts.pop() ?? '';
    const value = parts.find((part) => !/^(?:[A-Z]{2}|\d{4}-\d\d-\d\d)$/.test(part));
    addLabelled(entry, label, value ?? '');
  }
}

/** Commerce writes its aliases as prose: "and Far East Trading (a.k.a. FETCO)". */
function namesIn(written: string): string[] {
  const parts = valuesIn(written.replace(/^and /, ''), /\(?\b[afn]\.k\.a\.?[,:]?/);
  return parts.length === 1 ? parts : parts.map((name) => name.replace(name.includes('(') ? /,$/ : /[,)]$/, ''));
}

function fill(list: ListDraft, entry: EntryDraft, { cell, source }: Row): void {
  for (const written of [cell('name'), ...valuesIn(cell('alt_names'))]) {
    for (const name of namesIn(written)) entry.addNewName(name, 'alias');
  }
  list.addBirthDates(entry, valuesIn(cell('dates_of_birth')));
  for (const column of ['citizenships', 'nationalities', 'places_of_birth', 'addresses']) {
    for (const place of valuesIn(cell(column))) addPlace(entry, place);
  }
  for (const program of [source, ...valuesIn(cell('programs'))]) entry.addProgram(program);
  addIds(entry, cell('ids'));
  readRemarks(entry, cell('remarks'));
}

/**
 * The Consolidated Screening List of the United States. A party on several of its lists has a row for each, all with
 * one id: the SDN row keeps that id, and the others have their list's letters added.
 */
export async function readUsCsl(list: ListDraft, file: ListFile): Promise<void> {
  const rows: Row[] = [];
  const uses = new Map<string, number>();
  const { hasLineEnd } = await readNamedRows(file, ['source', 'name'], (cell, row) => {
    const id = idOf(cell);
    uses.set(id, (uses.get(id) ?? 0) + 1);
    rows.push({ cell, row, id, source: /\(([\w -]{1,20})\)/.exec(cell('source'))?.[1] ?? cell('source').slice(0, 40) });
  });
  const repeats = new Map<string, number>();
  await paced(rows, (row) => {
    const own = uses.get(row.id) === 1 || row.source === 'SDN' ? row.id : `${row.id}-${row.source}`;
    const repeat = (repeats.get(own) ?? 0) + 1;
    repeats.set(own, repeat);
    const id = repeat === 1 ? own : `${own}-${repeat}`;
    fill(list, list.open(id, entryTypeOf(row.cell('type')) ?? 'unknown', file, row.row), row);
  });
  list.endsProperly = hasLineEnd;
}

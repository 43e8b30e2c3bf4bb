import { paced } from '@gatehouse/files';
import type { EntryDraft, ListDraft } from './draft';
import { readRemarks } from './ofac-remarks';
import { type ListFile, some, unreadable } from './reading';
import { CUT_OFF, readRows, valuesIn, wrongWidth } from './text';
import { entryTypeOf } from './vocabulary';

/** The four files of the SDN list and of the consolidated one. None has a header. */
const PARTS = {
  comments: { width: 2, name: /comments/i },
  aliases: { width: 5, name: /(?:^|[^a-z])alt(?![a-z])/i },
  addresses: { width: 6, name: /(?:^|[^a-z])add(?![a-z])/i },
  entries: { width: 12, name: /sdn|prim/i },
} as const;

type PartName = keyof typeof PARTS;
const PART_NAMES = Object.keys(PARTS) as PartName[];

/** Longer remarks go on in the file of comments. */
const LONGEST_REMARKS = 1000;
/** Nowhere in OFAC's lists do this many entries in a row lack an alias, or an address. */
const LONGEST_GAP = 500;

interface Part {
  file: ListFile;
  rows: { id: string; cells: string[]; row: number }[];
  hasMark: boolean;
  greatestId: number;
}

type Parts = Partial<Record<PartName, Part>>;

/** A file is known by its name, and one that was renamed by its number of columns. */
async function readPart(file: ListFile): Promise<[PartName, Part]> {
  let kind = PART_NAMES.find((name) => PARTS[name].name.test(file.name));
  const rows: Part['rows'] = [];
  let last: string[] = [];
  let greatestId = 0;
  const { hasMark, hasLineEnd } = await readRows(file, (cells, row) => {
    kind ??= PART_NAMES.find((name) => PARTS[name].width === cells.length) ?? 'entries';
    while (cells.length > PARTS[kind].width && cells.at(-1) === '') cells.pop();
    if (cells.length !== PARTS[kind].width) throw wrongWidth(file, row, cells.length, PARTS[kind].width);
    const id = cells[0]?.trim() ?? '';
    if (rows.length === 0 && /^ent.?num/i.test(id)) return;
    if (!/^\d{1,15}$/.test(id)) throw unreadable(file, 'the row does not start with the number of an entry', row);
    greatestId = Math.max(greatestId, Number(id));
    last = cells;
    rows.push({ id, row, cells: cells.map((cell) => (cell.trim() === '-0-' ? '' : cell)) });
  });
  const endsInHalfANull = /^(?:-0?)?$/.test(last.at(-1) ?? '') && last.includes('-0- ');
  if (!hasLineEnd && !hasMark && endsInHalfANull) throw unreadable(file, CUT_OFF, rows.at(-1)?.row);
  return [kind ?? 'entries', { file, rows, hasMark, greatestId }];
}

async function readParts(files: ListFile[]): Promise<Parts> {
  const parts: Parts = {};
  for (const file of files) {
    const [name, part] = await readPart(file);
    const rival = parts[name];
    if (rival) throw unreadable(file, `holds ${name}, as ${rival.file.name} does: load each list under its own name`);
    parts[name] = part;
  }
  return parts;
}

/** A cut at the end of a line leaves sound rows. It shows in the missing end mark, and in the other files. */
function refuseCuts(main: Part, { aliases, addresses }: Parts): void {
  for (const other of [aliases, addresses]) {
    if (!other) continue;
    if (!main.hasMark && other.hasMark && other.greatestId > main.greatestId) {
      const evidence = `it lacks OFAC's end mark, and ${other.file.name} goes on beyond entry ${main.greatestId}`;
      throw unreadable(main.file, `${CUT_OFF}: ${evidence}`);
    }
    if (main.rows.filter(({ id }) => Number(id) > other.greatestId).length <= LONGEST_GAP) continue;
    if (other.rows.length === 0) throw unreadable(other.file, 'the file is empty');
    if (main.hasMark && !other.hasMark) {
      throw unreadable(other.file, `${CUT_OFF}: it lacks OFAC's end mark, and stops at entry ${other.greatestId}`);
    }
  }
}

async function joinRemarks(list: ListDraft, main: Part, comments: Part | undefined): Promise<void> {
  const rests = new Map<string, string>();
  for (const { id, cells } of comments?.rows ?? []) rests.set(id, (rests.get(id) ?? '') + cells[1]);
  const unfinished: string[] = [];
  await paced(main.rows, ({ id, cells }) => {
    const [start = '', rest] = [cells[11], rests.get(id)];
    if (start.length === LONGEST_REMARKS && rest === undefined && !start.endsWith('.')) unfinished.push(id);
    // The break falls anywhere, also inside an address, so nothing goes between the two.
    readRemarks(list.get(id) as EntryDraft, start + (rest ?? ''));
  });
  if (unfinished.length === 0) return;
  const whose = `the remarks of ${unfinished.length} entries (${some(unfinished)})`;
  if (comments && !comments.hasMark && unfinished.every((id) => Number(id) > comments.greatestId)) {
    throw unreadable(comments.file, `${CUT_OFF}: it lacks the rest of ${whose}`);
  }
  const cause = comments ? `${comments.file.name} lacks` : 'No file of comments (sdn_comments.csv) was sent, with';
  list.warnings.push(`${cause} the rest of ${whose}. Wallets and aliases in that rest are missing.`);
}

export async function readOfacCsv(list: ListDraft, files: ListFile[]): Promise<void> {
  const parts = await readParts(files);
  const { entries: main, aliases, addresses, comments } = parts;
  if (!main) throw unreadable(null, 'the file of entries is missing: send sdn.csv or cons_prim.csv too');
  if (main.rows.length === 0) throw unreadable(main.file, 'the file is empty');
  refuseCuts(main, parts);

  await paced(main.rows, ({ id, cells: [, name = '', type = '', programs = ''], row }) => {
    const entry = list.open(id, type.trim() === '' ? 'organization' : (entryTypeOf(type) ?? 'unknown'), main.file, row);
    if (name.trim() === '') throw entry.fault('has no name');
    entry.addName(name, 'alias');
    for (const program of valuesIn(programs, /[[\]]/)) entry.addProgram(program);
  });
  await paced(aliases?.rows ?? [], ({ id, cells }) => list.get(id)?.addName(cells[3] ?? '', 'alias'));
  await paced(addresses?.rows ?? [], ({ id, cells }) => list.get(id)?.addCountry(cells[4] ?? ''));
  await joinRemarks(list, main, comments);

  list.endsProperly = main.hasMark;
  if (!aliases?.rows.length) list.warnings.push('No aliases (alt.csv) were sent, so they are not screened.');
  for (const part of [aliases, addresses, comments]) {
    const orphans = part?.rows.filter(({ id }) => !list.get(id)).length;
    if (!orphans) continue;
    const cause = 'the files may be of different days';
    list.warnings.push(`${orphans} rows of ${part.file.name} belong to no entry, and are left out: ${cause}.`);
  }
}

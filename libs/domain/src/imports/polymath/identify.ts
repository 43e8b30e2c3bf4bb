import { type Cell, readSheets, type Row, severalSheets, type Sheet, UnreadableFile } from '@gatehouse/files';
import type { Apply, ImportJob } from '../import-job';
import { type ImportKind, layoutOf, POLYMATH_FILES, type PolymathFile } from './catalogue';

const SAMPLE_ROWS = 25;

function letterOf(cell: Cell | undefined): string {
  if (!cell) return '';
  if (typeof cell !== 'string') return { number: 'N', date: 'D', broken: 'T' }[cell.kind];
  if (/^0x[0-9a-z]*$|^\d(?:[.,]\d+)?E\+4\d$/i.test(cell)) return 'A';
  if (/^(?:true|false|yes|no)$/i.test(cell)) return 'B';
  if (/^\d{1,4}([-/.])(?:\d\d?|[a-z]{3})\1\d{2,4}(?:[ T]|$)/i.test(cell)) return 'D';
  return /^[-+]?[\d., ]+(?:e[-+]?\d+)?$/i.test(cell) ? 'N' : 'T';
}

/** The commonest letter of each column, so that a bad cell is reported as that and does not hide what the file is. */
function shapeOf(rows: Row[]): string {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const width = Math.max(...sample.map(({ cells }) => cells.length));
  return Array.from({ length: width }, (_, index) => {
    const letters = sample.map(({ cells }) => letterOf(cells[index])).filter(Boolean);
    const count = (letter: string): number =>
      letters.filter((other) => other === letter).length - (letter === 'T' ? 0.5 : 0);
    return letters.length * 2 < sample.length ? '' : letters.toSorted((a, b) => count(b) - count(a))[0];
  }).join('');
}

/** Polymath's files have no header, but one that was kept in a spreadsheet may have gained some. */
function withoutHeader(job: ImportJob, sheet: Sheet): Sheet {
  const isWords = ({ cells }: Row): boolean =>
    cells.every((cell) => typeof cell === 'string' && /^T?$/.test(letterOf(cell)) && !/0x/i.test(cell));
  const first = sheet.rows.findIndex((row) => !isWords(row));
  if (first <= 0) return sheet;
  const message = "the row is taken for a title or a header, and ignored: columns are read in Polymath's order";
  for (const { number } of sheet.rows.slice(0, first)) job.warn(number, null, message);
  return { ...sheet, rows: sheet.rows.slice(first) };
}

async function readOnlySheet(job: ImportJob): Promise<Sheet> {
  const isPlain = (cell: Cell): boolean => typeof cell === 'string' && /^(?:0x[0-9a-f]{40}|\d{10})$/i.test(cell);
  const sheets = await readSheets(job.file.bytes, job.options, (cells) => cells.filter(isPlain).length);
  if (sheets.length > 1) throw severalSheets(sheets);
  return sheets[0] as Sheet;
}

/** The files that the name could stand for: the longest stem counts, since `add_lockup` is part of other names. */
function namedIn(filename = ''): PolymathFile[] {
  const bare = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, '');
  const name = bare(filename.replace(/^.*[\\/]/, ''));
  const matches = POLYMATH_FILES.filter(({ stem }) => name.includes(bare(stem)));
  const longest = Math.max(...matches.map(({ stem }) => stem.length));
  return matches.filter(({ stem }) => stem.length === longest);
}

/** What the file could be, by its columns and then by its name. */
function candidatesFor({ file }: ImportJob, sheet: Sheet): PolymathFile[] {
  const shape = shapeOf(sheet.rows);
  const shaped = POLYMATH_FILES.filter((known) => known.shape.test(shape));
  const named = namedIn(file.filename);
  const both = shaped.filter((known) => named.includes(known));
  return [both, shaped, named].find((files) => files.length > 0) ?? [];
}

function describe(file: PolymathFile): string {
  return `Polymath's ${file.title} (${file.stem}_data.csv)`;
}

function whatToDo(file: PolymathFile): string {
  return file.kind
    ? `import it as \`${file.kind}\` with format=polymath`
    : `it is not imported, because ${file.advice}`;
}

function explain(files: PolymathFile[]): string {
  const [only] = files;
  if (only && files.length === 1) return `the file is ${describe(only)}: ${whatToDo(only)}`;
  const choices = files.map(
    (file) =>
      `${describe(file)}${file.kind ? `, which is imported as \`${file.kind}\` with format=polymath` : ', which is not imported'}`,
  );
  return `the file is, by its columns, ${choices.join('; or ')}`;
}

/** For a file that was sent as a plain one, and has no header. */
export async function polymathHint(job: ImportJob): Promise<string> {
  const sheet = await readOnlySheet(job).catch(() => undefined);
  const files = sheet && shapeOf(sheet.rows).length > 1 ? candidatesFor(job, sheet) : [];
  return files.length > 0 ? `. It looks as if ${explain(files)}` : '';
}

export async function importPolymath(job: ImportJob, kind: ImportKind): Promise<Apply> {
  const sheet = withoutHeader(job, await readOnlySheet(job));
  const { layout } = job.options;
  const candidates = layout ? POLYMATH_FILES.filter((file) => layoutOf(file) === layout) : candidatesFor(job, sheet);
  // A file that looks like none of Polymath's is read as the kind's usual one, which says what is wrong with each cell.
  const chosen = (candidates.length > 0 ? candidates : POLYMATH_FILES).find((file) => file.kind === kind);
  if (!chosen?.kind) {
    const cause = candidates.length > 0 ? explain(candidates) : `Polymath has no file of ${kind}`;
    throw new UnreadableFile(cause, sheet.rows[0]?.number);
  }
  const others = candidates.filter((file) => file !== chosen);
  if (others.length > 0) {
    // The kind says whether amounts are to be minted. It does not say what a bare true means, and that may grant a right.
    const isSettled = !chosen.shape.test('AB') || (job.options.percent !== undefined && chosen.layout !== undefined);
    if (!isSettled) {
      const choices = candidates.map((file) => `${layoutOf(file)} (Polymath's ${file.title}, for \`${file.kind}\`)`);
      const advice = `send it as a form under its own name, or set the parameter \`layout\` to ${choices.join(' or ')}`;
      throw new UnreadableFile(`several of Polymath's files have these columns: ${advice}`, sheet.rows[0]?.number);
    }
    const names = others.map(({ title }) => title).join(', and its ');
    job.warn(null, null, `the file is read as ${describe(chosen)}; its ${names} would look the same`);
  }
  return chosen.read(job, sheet);
}

import { posix } from 'node:path';
import { shown, UnreadableFile } from '../findings';
import { FILE_LIMITS } from '../limits';
import { Archive, damaged, type XmlVisitor } from './archive';
import { RowBudget, type Sheet, tidy } from './sheet';
import { readWorksheet, RichText, type Style, type WorkbookContext } from './worksheet';

/** Excel's own bounds are far lower. */
const MOST_DEFINITIONS = 100_000;

interface Relationship {
  type: string;
  path: string;
}

interface SheetEntry {
  name: string;
  hidden: boolean;
  relationship: string;
}

/** Walks a part that only defines things, all of which are kept in memory. */
function walkDefinitions(archive: Archive, path: string, open: NonNullable<XmlVisitor['open']>): Promise<void> {
  let elements = 0;
  return archive.walk(path, {
    open(name, attributes) {
      elements += 1;
      if (elements > MOST_DEFINITIONS * 10) throw damaged('it defines too many styles or sheets');
      open(name, attributes);
    },
  });
}

async function relationshipsOf(archive: Archive, part: string): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(part);
  const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const found = new Map<string, Relationship>();
  if (!archive.has(path)) return found;
  await walkDefinitions(archive, path, (name, { Id = '', Type = '', Target = '' }) => {
    if (name !== 'Relationship' || found.size >= MOST_DEFINITIONS) return;
    found.set(Id, { type: posix.basename(Type), path: posix.resolve('/', folder, Target).slice(1) });
  });
  return found;
}

function pathOfType(relationships: Map<string, Relationship>, type: string): string | undefined {
  return [...relationships.values()].find((relationship) => relationship.type === type)?.path;
}

/** The built-in formats of dates and times, those of East Asian editions included. */
function isBuiltInDate(id: number): boolean {
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
}

function customStyle(code: string): Style {
  const format = code.slice(0, 255);
  return { format, isDate: /[dmyhs]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '')) };
}

async function readStyles(archive: Archive, path: string): Promise<Style[]> {
  const custom = new Map<string, Style>();
  const styles: Style[] = [];
  let section = '';
  await walkDefinitions(archive, path, (name, { numFmtId = '0', formatCode = '' }) => {
    if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
    if (name === 'numFmt' && section === 'numFmts') custom.set(numFmtId, customStyle(formatCode));
    if (name === 'xf' && section === 'cellXfs') {
      styles.push(custom.get(numFmtId) ?? { format: '', isDate: isBuiltInDate(Number(numFmtId)) });
    }
  });
  return styles;
}

/** Null stands for a text that is too long, which is only a fault if a sheet that is read uses it. */
async function readSharedStrings(archive: Archive, path: string): Promise<(string | null)[]> {
  const strings: (string | null)[] = [];
  const budget = new RowBudget();
  const rich = new RichText();
  await archive.walk(path, {
    open: (name) => rich.open(name),
    close(name, text) {
      rich.close(name, text);
      if (name !== 'si') return;
      budget.spendCells(1, null);
      const whole = rich.take();
      strings.push(whole.length > FILE_LIMITS.cellLength ? null : tidy(whole));
    },
  });
  return strings;
}

function notAWorkbook(archive: Archive): UnreadableFile {
  const endsIn = (ending: string): boolean => archive.paths.some((path) => path.endsWith(ending));
  if (endsIn('.iwa')) return new UnreadableFile('the file is a Numbers document: export it to Excel or CSV');
  if (endsIn('workbook.bin')) return new UnreadableFile('the file is a binary workbook (.xlsb): save it as .xlsx');
  if (archive.has('content.xml'))
    return new UnreadableFile('the file is an OpenDocument file: save it as .xlsx or CSV');
  return new UnreadableFile('the file is a zip archive, but not an .xlsx workbook: send the CSV or .xlsx file itself');
}

function chooseSheets(entries: SheetEntry[], wanted: string | undefined): SheetEntry[] {
  if (wanted === undefined) return entries.filter(({ hidden }) => !hidden);
  const named = entries.filter(({ name }) => name.toLowerCase() === tidy(wanted).toLowerCase());
  if (named.length > 0) return named;
  const names = entries.slice(0, 20).map(({ name }) => shown(name));
  throw new UnreadableFile(`the workbook has no sheet ${shown(wanted)}; it has ${names.join(', ')}`);
}

/** Reads the sheet with the wanted name, or else every visible one. */
export async function readWorkbook(bytes: Buffer, wanted: string | undefined): Promise<Sheet[]> {
  const archive = await Archive.open(bytes);
  const main = pathOfType(await relationshipsOf(archive, ''), 'officeDocument') ?? 'xl/workbook.xml';
  if (!/workbook\w*\.xml$/i.test(main) || !archive.has(main)) throw notAWorkbook(archive);

  const entries: SheetEntry[] = [];
  let from1904 = false;
  await walkDefinitions(archive, main, (name, attributes) => {
    if (name === 'workbookPr') from1904 ||= attributes.date1904 === '1' || attributes.date1904 === 'true';
    if (name !== 'sheet') return;
    if (entries.length >= FILE_LIMITS.zipEntries) throw damaged('it lists more sheets than it has parts');
    const relationship = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '';
    const hidden = (attributes.state ?? 'visible') !== 'visible';
    entries.push({ name: tidy(attributes.name ?? ''), hidden, relationship });
  });
  const chosen = chooseSheets(entries, wanted);

  const relationships = await relationshipsOf(archive, main);
  const [stylesPath, stringsPath] = [pathOfType(relationships, 'styles'), pathOfType(relationships, 'sharedStrings')];
  const context: WorkbookContext = {
    from1904,
    styles: stylesPath ? await readStyles(archive, stylesPath) : [],
    strings: stringsPath && archive.has(stringsPath) ? await readSharedStrings(archive, stringsPath) : [],
    budget: new RowBudget(),
  };
  const sheets: Sheet[] = [];
  for (const { name, relationship } of chosen) {
    const part = relationships.get(relationship);
    if (!part) throw damaged('a sheet is missing');
    if (part.type === 'worksheet') sheets.push(await readWorksheet(archive, part.path, name, context));
  }
  return sheets;
}

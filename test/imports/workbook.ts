import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

/** A Date is stored as a count of days, and `{ xml }` stands for the attributes and content of a cell. */
export type Value = string | number | boolean | Date | { number: string; format?: string } | { xml: string } | null;

export interface WorkbookOptions {
  from1904?: boolean;
  hidden?: string[];
}

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const escape = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function zip(parts: Record<string, string | Buffer>): Promise<Buffer> {
  const file = new ZipFile();
  for (const [path, content] of Object.entries(parts)) file.addBuffer(Buffer.from(content), path);
  file.end();
  return buffer(file.outputStream);
}

/** The parts of a workbook as Excel stores them: shared texts, numbers, and dates that only their format tells. */
export function workbookParts(sheets: Record<string, Value[][]>, { from1904, hidden = [] }: WorkbookOptions = {}) {
  const strings = new Map<string, number>();
  const formats: string[] = [];
  const content = (value: Exclude<Value, null>): string => {
    if (typeof value === 'string') {
      if (!strings.has(value)) strings.set(value, strings.size);
      return ` t="s"><v>${strings.get(value)}</v>`;
    }
    if (typeof value === 'number') return `><v>${value.toPrecision(17)}</v>`;
    if (typeof value === 'boolean') return ` t="b"><v>${Number(value)}</v>`;
    if (value instanceof Date) return ` s="1"><v>${value.getTime() / 86_400_000 + (from1904 ? 24_107 : 25_569)}</v>`;
    if ('xml' in value) return value.xml;
    return ` s="${value.format ? formats.push(value.format) + 1 : 0}"><v>${value.number}</v>`;
  };
  const row = (values: Value[], index: number) => {
    const place = (column: number) => `${String.fromCharCode(65 + column)}${index + 1}`;
    const cells = values.map((value, column) => (value === null ? '' : `<c r="${place(column)}"${content(value)}</c>`));
    return values.length > 0 ? `<row r="${index + 1}">${cells.join('')}</row>` : '';
  };
  const relationship = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="${TYPES}/${type}" Target="${target}"/>`;

  const names = Object.keys(sheets);
  const worksheets = Object.values(sheets).map((rows, index) => [
    `xl/worksheets/sheet${index + 1}.xml`,
    `<worksheet ${MAIN}><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
  ]);
  const entries = names.map(
    (name, index) =>
      `<sheet name="${escape(name)}" r:id="s${index}"${hidden.includes(name) ? ' state="hidden"' : ''}/>`,
  );
  return {
    '_rels/.rels': `<Relationships>${relationship('book', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${TYPES}"><workbookPr date1904="${from1904 ? 1 : 0}"/><sheets>${entries.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${[
      ...names.map((_, index) => relationship(`s${index}`, 'worksheet', `worksheets/sheet${index + 1}.xml`)),
      relationship('styles', 'styles', '/xl/styles.xml'),
      relationship('strings', 'sharedStrings', 'sharedStrings.xml'),
    ].join('')}</Relationships>`,
    'xl/styles.xml':
      `<styleSheet ${MAIN}><numFmts>${formats.map((code, index) => `<numFmt numFmtId="${164 + index}" formatCode="${escape(code)}"/>`).join('')}</numFmts>` +
      `<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>${formats.map((_, index) => `<xf numFmtId="${164 + index}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${[...strings.keys()].map((text) => `<si><t xml:space="preserve">${escape(text)}</t></si>`).join('')}</sst>`,
    ...(Object.fromEntries(worksheets) as Record<string, string>),
  };
}

export function workbook(rows: Value[][], options?: WorkbookOptions): Promise<Buffer> {
  return zip(workbookParts({ Sheet1: rows }, options));
}

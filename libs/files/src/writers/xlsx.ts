import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { FILE_LIMITS } from '../limits';
import { columnLetters } from '../sheets/sheet';
import type { TableSource } from './source';

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** Excel calls a file damaged if a cell holds more. */
const LONGEST_CELL = 32_767;

/** Both styles have the format "Text", so that editing a cell does not turn it into a number or a formula either. */
const Style = { text: 1, header: 2 } as const;
const STYLES = `${XML}<styleSheet xmlns="${MAIN}">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="3"><xf/><xf numFmtId="49" applyNumberFormat="1"/><xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** What XML cannot hold goes as _xHHHH_, and so does the underscore of text that looks like that. */
function escapeText(text: string): string {
  const fitting = text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 1)}…` : text;
  return fitting.replace(
    /[&<>"\p{Cc}\p{Cs}\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})/gu,
    (found) => ENTITIES[found] ?? `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

function rowXml(cells: string[], number: number, style: number): string {
  const cellXml = (text: string, index: number): string => {
    if (text === '') return '';
    const open = text === text.trim() ? '<t>' : '<t xml:space="preserve">';
    return `<c r="${columnLetters(index)}${number}" s="${style}" t="inlineStr"><is>${open}${escapeText(text)}</t></is></c>`;
  };
  return `<row r="${number}">${cells.map(cellXml).join('')}</row>`;
}

function sheetStart(columns: string[], sample: string[][]): string {
  const widths = columns.map((header, index) => {
    const longest = sample.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), header.length);
    return `<col min="${index + 1}" max="${index + 1}" width="${Math.min(longest + 4, 70)}" style="${Style.text}" customWidth="1"/>`;
  });
  const frozenHeader = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  return (
    `${XML}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">${frozenHeader}</sheetView></sheetViews>` +
    `<cols>${widths.join('')}</cols><sheetData>${rowXml(columns, 1, Style.header)}`
  );
}

function relationships(targets: [type: string, target: string][]): string {
  const entries = targets.map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `${XML}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

function sheetPath(number: number): string {
  return `worksheets/sheet${number}.xml`;
}

/** The parts that list the sheets, which are known only when all rows are written. */
function closingParts(name: string, sheetCount: number): Record<string, string> {
  const numbers = Array.from({ length: sheetCount }, (_, index) => index + 1);
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${CONTENT_TYPE}.${type}+xml"/>`;
  const sheets = numbers.map(
    (number) =>
      `<sheet name="${escapeText(name)}${number > 1 ? ` ${number}` : ''}" sheetId="${number}" r:id="rId${number}"/>`,
  );
  return {
    '[Content_Types].xml':
      `${XML}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Default Extension="xml" ContentType="application/xml"/>' +
      `${override('workbook.xml', 'sheet.main')}${override('styles.xml', 'styles')}` +
      `${numbers.map((number) => override(sheetPath(number), 'worksheet')).join('')}</Types>`,
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `${XML}<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><sheets>${sheets.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...numbers.map((number): [string, string] => ['worksheet', sheetPath(number)]),
      ['styles', 'styles.xml'],
    ]),
    'xl/styles.xml': STYLES,
  };
}

/** Writes sheets until the rows run out: a full one is continued on the next. */
async function fill(zip: ZipFile, { name, columns, batches }: TableSource, signal: AbortSignal): Promise<void> {
  const source = batches[Symbol.asyncIterator]();
  const nextBatch = async (): Promise<string[][] | undefined> => {
    const next = await source.next();
    return next.done ? undefined : next.value;
  };
  let waiting: string[][] | undefined;
  async function* sheet(): AsyncGenerator<string> {
    yield sheetStart(columns, waiting ?? []);
    for (let written = 1; waiting && written < FILE_LIMITS.lines;) {
      const rows = waiting.slice(0, FILE_LIMITS.lines - written);
      yield rows.map((cells) => rowXml(cells, (written += 1), Style.text)).join('');
      waiting = rows.length < waiting.length ? waiting.slice(rows.length) : await nextBatch();
    }
    yield '</sheetData></worksheet>';
  }

  try {
    waiting = await nextBatch();
    let sheetCount = 0;
    do {
      sheetCount += 1;
      const entry = new PassThrough();
      zip.addReadStream(entry, `xl/${sheetPath(sheetCount)}`);
      await pipeline(sheet(), entry, { signal });
    } while (waiting);
    for (const [path, xml] of Object.entries(closingParts(name, sheetCount))) zip.addBuffer(Buffer.from(xml), path);
    zip.end();
  } finally {
    await source.return?.();
  }
}

/** Every cell is text, so nothing runs as a formula, and no amount or reference loses a digit. */
export async function* writeXlsx(table: TableSource): AsyncGenerator<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const stop = new AbortController();
  const filling = fill(zip, table, stop.signal).catch((error: Error) => void output.destroy(error));
  try {
    yield* output as AsyncIterable<Buffer>;
  } finally {
    stop.abort();
    await filling;
  }
}

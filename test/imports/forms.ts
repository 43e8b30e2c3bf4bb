import fc from 'fast-check';
import { alpha2ToAlpha3, alpha2ToNumeric } from 'i18n-iso-countries';
import { encode } from 'iconv-lite';
import { type Value, workbook } from './workbook';

const two = (number: number) => `${number}`.padStart(2, '0');
const worded = (locale: string, dateStyle: 'medium' | 'full') => (date: Date) =>
  date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' });

/** Each writes a date; the number of a spreadsheet's day is made only of dates before 2173. */
export const DATE_FORMS = {
  iso: (date: Date) => date.toISOString().slice(0, 10),
  dotted: (date: Date) => `${two(date.getUTCDate())}.${two(date.getUTCMonth() + 1)}.${date.getUTCFullYear()}`,
  dmy: (date: Date) => `${two(date.getUTCDate())}/${two(date.getUTCMonth() + 1)}/${date.getUTCFullYear()}`,
  mdy: (date: Date) => `${date.getUTCMonth() + 1}/${date.getUTCDate()}/${date.getUTCFullYear()}`,
  british: worded('en-GB', 'medium'),
  american: worded('en-US', 'full'),
  serial: (date: Date) => `${date.getTime() / 86_400_000 + 25_569}`,
};

const countryNames = new Intl.DisplayNames('en', { type: 'region' });

export const COUNTRY_FORMS = {
  alpha2: (code: string) => code.toLowerCase(),
  alpha3: (code: string) => alpha2ToAlpha3(code)!,
  numeric: (code: string) => `${Number(alpha2ToNumeric(code))}`,
  name: (code: string) => countryNames.of(code)!,
};

const keyOf = <Of extends object>(forms: Of) => fc.constantFrom(...(Object.keys(forms) as (keyof Of)[]));

/** A way to save a table. */
export const form = fc.record({
  container: fc.constantFrom(
    'utf-8',
    'utf-8 marked',
    'utf-16le marked',
    'utf-16be marked',
    'utf-16le',
    'windows-1252',
    'xlsx',
  ),
  separator: fc.constantFrom(',', ';', '\t'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  sepLine: fc.boolean(),
  title: fc.boolean(),
  emptyRows: fc.boolean(),
  quoteAll: fc.boolean(),
  padding: fc.constantFrom('', ' ', '\u00a0'),
  header: fc.constantFrom('plain', 'upper', 'words'),
  rotation: fc.nat(6),
  date: keyOf(DATE_FORMS),
  country: keyOf(COUNTRY_FORMS),
  booleans: fc.constantFrom(['yes', 'no'], ['TRUE', 'FALSE'], ['1', '0']),
  marks: fc.constantFrom(['', '.'], [',', '.'], ['.', ','], ['\u00a0', ','], ["'", '.']),
});

export type Form = typeof form extends fc.Arbitrary<infer Generated> ? Generated : never;

export function amountIn({ marks: [group, point] }: Form, amount: string): string {
  const [whole, fraction] = amount.split('.');
  return whole!.replace(/\B(?=(\d{3})+$)/g, group) + (fraction ? point + fraction : '');
}

/** Saves a header and rows of text. A workbook keeps a Date as a date. */
export async function save(how: Form, [header, ...rows]: (string | Date)[][]): Promise<Buffer> {
  const headerForms = {
    plain: (name: string) => name,
    upper: (name: string) => name.replace(/[A-Z]/g, '_$&').toUpperCase(),
    words: (name: string) => `${name.replace(/[A-Z]/g, ' $&')}:`,
  };
  const cell = (value: string | Date): Value => {
    if (value instanceof Date && how.container === 'xlsx' && how.date === 'serial') return value;
    return how.padding + (value instanceof Date ? DATE_FORMS[how.date](value) : value) + how.padding;
  };
  const turn = how.rotation % header!.length;
  const table = [(header as string[]).map(headerForms[how.header]), ...rows]
    .map((row) => [...row.slice(turn), ...row.slice(0, turn)].map(cell))
    .flatMap((row) => (how.emptyRows ? [row, [], row.map(() => '')] : [row]));
  if (how.title) table.unshift(['Register; as of March, 2030'], []);
  if (how.container === 'xlsx') return workbook(table);

  const quoted = (text: string) =>
    how.quoteAll || text.includes(how.separator) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  const lines = table.map((row) => (row as string[]).map(quoted).join(how.separator));
  const [encoding, marked] = how.container.split(' ');
  const text = [...(how.sepLine ? [`sep=${how.separator}`] : []), ...lines].join(how.lineEnd);
  return encode(text, encoding!, { addBOM: marked !== undefined });
}

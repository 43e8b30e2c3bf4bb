import type { DateRange } from '../entry';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const LONGEST_DATE = 100;
/** How far "circa" reaches to either side. */
const CIRCA_YEARS = 2;
const CIRCA = /^(?:circa|approx(?:imately)?|about|around|ca?)\b\.?\s*/;

const day = (year: number, month: number, date: number): string =>
  new Date(Date.UTC(year, month - 1, date)).toISOString().slice(0, 10);

/** The days of a year, a month or a day; nothing if the calendar has none such. */
function period(year: number, month?: number, date?: number): DateRange[] {
  if (year < 1800 || year > 2200) return [];
  if (month === undefined) return [{ from: day(year, 1, 1), to: day(year, 12, 31) }];
  if (month < 1 || month > 12) return [];
  const last = day(year, month + 1, 0);
  if (date === undefined) return [{ from: day(year, month, 1), to: last }];
  const exact = day(year, month, date);
  return date >= 1 && exact <= last ? [{ from: exact, to: exact }] : [];
}

const numberOf = (digits: string | undefined): number | undefined => (digits ? Number(digits) : undefined);

function readDate(text: string): DateRange[] {
  const iso = /^(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?)(?:[t ]\d\d?:.*)?)?)?$|^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (iso) return period(Number(iso[1] ?? iso[4]), numberOf(iso[2] ?? iso[5]), numberOf(iso[3] ?? iso[6]));
  const worded = /^(?:(\d\d?)[ .-]{0,2})?([a-z]{3})[a-z]*[ .-]{0,2}(?:(\d\d?),? )?(\d{4})$/.exec(text);
  if (worded) return period(Number(worded[4]), MONTHS.indexOf(worded[2] ?? '') + 1, numberOf(worded[1] ?? worded[3]));
  const numeric = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?: \d\d?:.*)?$/.exec(text);
  if (!numeric) return [];
  // A date only moves the score of a name that matched, so both readings of 01/02/1970 are kept.
  const [first, second, year] = numeric.slice(1).map(Number) as [number, number, number];
  return [...period(year, second, first), ...(first === second ? [] : period(year, first, second))];
}

/** Reads `12 Apr 1961`, `1961-04`, `circa 1961`, `1958 to 1961` and the like. Gives nothing for anything else. */
export function readBirthDate(written: string): DateRange[] {
  if (written.length > LONGEST_DATE) return [];
  const text = written.trim().toLowerCase().replace(/\.$/, '');
  const [first = [], last] = text
    .replace(CIRCA, '')
    .split(/ to |(?<=^\d{4}) ?[-–] ?(?=\d{4}$)/)
    .map((part) => readDate(part.trim()));
  const ends = [...first, ...(last ?? [])].flatMap(({ from, to }) => [from, to]).sort();
  const ranges = last && ends.length > 0 ? [{ from: ends[0] as string, to: ends.at(-1) as string }] : first;
  if (!CIRCA.test(text)) return ranges;
  return ranges.map(({ from, to }) => ({
    from: day(parseInt(from) - CIRCA_YEARS, 1, 1),
    to: day(parseInt(to) + CIRCA_YEARS, 12, 31),
  }));
}

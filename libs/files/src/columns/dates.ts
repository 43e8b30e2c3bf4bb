import { BadCell, shown } from '../findings';
import {
  bareName,
  type CellReader,
  type ColumnContext,
  DATE_ORDERS,
  type DateOrder,
  type FilledCell,
  plainText,
} from './column';
import { Evidence } from './convention';
import { type OrderedDate, parseDate } from './date-forms';

/** 9999-12-31T23:59:59Z */
const LATEST = 253_402_300_799;

const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' } as const;

function dayOf(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 10);
}

/** A header such as "Expires (DD/MM/YYYY)" says the order. */
function orderInHeader(header: string): DateOrder | undefined {
  const name = bareName(header);
  if (name.includes('ddmmyy')) return 'dmy';
  if (name.includes('mmddyy')) return 'mdy';
  return undefined;
}

class DateReader implements CellReader<number> {
  private readonly evidence = new Evidence<DateOrder>(DATE_ORDERS);
  private readonly statedOrder: DateOrder | undefined;
  private allDotted = true;
  private texts = 0;
  private textsShowingOrder = 0;
  private storedDaysAbove12 = 0;

  constructor(context: ColumnContext) {
    this.statedOrder = context.dateOrder ?? orderInHeader(context.header);
  }

  survey(cell: FilledCell, row: number): void {
    if (typeof cell !== 'string') {
      if (cell.kind === 'date' && new Date(cell.seconds * 1000).getUTCDate() > 12) this.storedDaysAbove12 += 1;
      return;
    }
    // Only three numbers that do not start with a year are in doubt.
    if (!/^\p{Nd}{1,2}\P{Nd}{1,2}\p{Nd}/u.test(cell)) return;
    const date = parseDate(plainText(cell, 'a date'));
    if (typeof date === 'number') return;
    this.evidence.add(date.readings, { row, text: cell });
    this.allDotted &&= date.dotted;
    this.texts += 1;
    if (date.showsItsOrder) this.textsShowingOrder += 1;
  }

  read(cell: FilledCell, row: number): number {
    const seconds = this.secondsOf(cell, row);
    if (!(seconds >= 0 && seconds <= LATEST)) throw new BadCell('must be a date in the years 1970 to 9999');
    return seconds;
  }

  private secondsOf(cell: FilledCell, row: number): number {
    if (typeof cell !== 'string' && cell.kind === 'date') return this.stored(cell.seconds);
    const text = plainText(cell, 'a date');
    const date = parseDate(text);
    return typeof date === 'number' ? date : this.ordered(date, text, row);
  }

  /**
   * A spreadsheet that opens dates of the other order swaps day and month where it can, and leaves the rest as text.
   * Such a column has only stored dates up to the 12th, and only texts after it.
   */
  private stored(seconds: number): number {
    const halfConverted = this.texts > 0 && this.texts === this.textsShowingOrder && this.storedDaysAbove12 === 0;
    const date = new Date(seconds * 1000);
    if (!halfConverted || this.statedOrder || !(date.getUTCDate() !== date.getUTCMonth() + 1 && seconds <= LATEST)) {
      return seconds;
    }
    throw new BadCell(
      `holds the spreadsheet date ${seconds >= 0 ? dayOf(seconds) : 'of another era'} among dates left as text, so the ` +
        'spreadsheet may have swapped day and month: correct the column, or set the parameter `dateOrder` if it is right',
    );
  }

  private ordered({ readings }: OrderedDate, text: string, row: number): number {
    // Nobody writes the month first with dots, unless the column shows that they did.
    const order = this.statedOrder ?? (this.allDotted && this.evidence.allows('dmy') ? 'dmy' : undefined);
    if (order) {
      const seconds = readings.get(order);
      if (seconds === undefined) throw new BadCell(`${shown(text)} is not a date with the ${ORDER_NAMES[order]}`);
      return seconds;
    }
    const [value, ...others] = this.evidence.values(readings);
    if (value === undefined) {
      const other = this.evidence.contradiction(readings, row);
      const where = other ? `: row ${other.row} has ${shown(other.text)}` : '';
      throw new BadCell(`${shown(text)} is in a column that mixes orders of day and month${where}`);
    }
    if (others.length === 0) return value;
    const choices = [...readings]
      .filter(([candidate]) => this.evidence.allows(candidate))
      .map(([candidate, seconds]) => `${candidate} (${ORDER_NAMES[candidate]}, ${dayOf(seconds)})`);
    throw new BadCell(
      `${shown(text)} is ambiguous, and no date in the column tells day from month: ` +
        `set the parameter \`dateOrder\` to ${choices.join(' or ')}`,
    );
  }
}

/** Unix seconds, from dates in ISO, dotted, slashed and worded forms and from spreadsheet dates. */
export function time(context: ColumnContext): CellReader<number> {
  return new DateReader(context);
}

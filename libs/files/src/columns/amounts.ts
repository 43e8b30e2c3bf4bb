import { BadCell, shown } from '../findings';
import {
  type CellReader,
  type ColumnContext,
  DECIMAL_MARKS,
  type DecimalMark,
  type FilledCell,
  plainText,
} from './column';
import { Evidence, type Readings } from './convention';

/** A spreadsheet keeps this many digits of a number, and drops the rest without a word. */
export const SPREADSHEET_DIGITS = 15;

const LONGEST_AMOUNT = 120;
const AS_TEXT = 'format the column as text, and enter the amount again';

/** Groups of three, or of two before the last three as in India, with one mark throughout. */
function writtenWith(decimalMark: string, groupMarks: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${groupMarks}])(?:(?:\\d{3}\\2)*|(?:\\d{2}\\2)+)\\d{3}`;
  return new RegExp(`^\\+?(\\d*|${grouped})(?:[${decimalMark}](\\d+))?$`);
}

const FORMS = { point: writtenWith('.', ", '’"), comma: writtenWith(',', ". '’") };
const SCIENTIFIC = /^\+?(\d+)(?:[.,](\d+))?(e)([+-]?\d{1,2})$/i;

/** A plain decimal, without zeros that say nothing. */
function decimal(whole: string, fraction = '', exponent = 0): string {
  const point = whole.length + exponent;
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const split = Math.max(0, point);
  const after = digits.slice(split).replace(/0+$/, '');
  return (digits.slice(0, split).replace(/^0+/, '') || '0') + (after ? `.${after}` : '');
}

function significantDigits(text: string): number {
  return text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length;
}

function readingsOf(text: string): Readings<DecimalMark, string> {
  const readings: Readings<DecimalMark, string> = new Map();
  for (const mark of DECIMAL_MARKS) {
    const [, whole = '', , fraction = ''] = (text.length <= LONGEST_AMOUNT && FORMS[mark].exec(text)) || [];
    if (whole || fraction) readings.set(mark, decimal(whole.replace(/\D/g, ''), fraction));
  }
  return readings;
}

function fromStored(stored: string): string {
  const value = Number(stored);
  if (value < 0) throw new BadCell('must not be negative');
  const [mantissa = '', exponent] = value.toExponential().split('e');
  const digits = significantDigits(mantissa);
  // A double is written with up to 17 digits, of which the last are noise. More than that were never a double's.
  const full = digits >= SPREADSHEET_DIGITS && !Number.isInteger(value);
  if (value >= 10 ** SPREADSHEET_DIGITS || full || significantDigits(stored) > 17) {
    throw new BadCell(
      `may have lost digits, as a spreadsheet keeps only ${SPREADSHEET_DIGITS} of a number: ${AS_TEXT}`,
    );
  }
  const [whole = '', fraction] = mantissa.split('.');
  return decimal(whole, fraction, Number(exponent));
}

/** Spreadsheets save what they show, such as 1.23457E+11. Other programs write an exponent with every digit. */
function fromScientific(match: RegExpExecArray): string {
  const [text, whole = '', fraction = '', letter, power] = match;
  const exponent = Number(power);
  const padded = exponent > fraction.length && (exponent >= 11 || (letter === 'E' && fraction.length > 0));
  const shortened = exponent < 0 && letter === 'E' && fraction.length >= 2;
  if (padded || shortened) throw new BadCell(`${shown(text)} has lost digits to a spreadsheet's notation: ${AS_TEXT}`);
  return decimal(whole, fraction, exponent);
}

class AmountReader implements CellReader<string> {
  private readonly evidence = new Evidence<DecimalMark>(DECIMAL_MARKS);
  /** Whether every amount is as the API writes it: no grouping, a decimal point, no zeros at the end. */
  private allPlain = true;
  private warned = false;

  constructor(private readonly context: ColumnContext) {}

  survey(cell: FilledCell, row: number): void {
    if (typeof cell !== 'string' || /^\d+$/.test(cell)) return;
    const readings = readingsOf(plainText(cell, 'an amount'));
    this.evidence.add(readings, { row, text: cell });
    this.allPlain &&= readings.size === 0 || readings.get('point') === cell;
  }

  read(cell: FilledCell, row: number): string {
    if (typeof cell !== 'string' && cell.kind === 'number') return fromStored(cell.stored);
    const text = plainText(cell, 'an amount');
    const scientific = SCIENTIFIC.exec(text);
    if (scientific) return fromScientific(scientific);
    if (/^(?:[-−–]|\()\s?[\d.,]/.test(text)) throw new BadCell(`must not be negative, and is ${shown(text)}`);
    if (/^[1-9]\d{13}[1-9]0+$/.test(text)) {
      throw new BadCell(
        `${shown(text)} has only zeros after its ${SPREADSHEET_DIGITS}th digit, so it has probably lost digits in a ` +
          `spreadsheet: ${AS_TEXT}, or end it in ".0" if it is right`,
      );
    }
    const readings = readingsOf(text);
    if (readings.size === 0) throw new BadCell(`must be a number with no unit, such as 1250.5, and is ${shown(text)}`);
    return this.settled(readings, text, row);
  }

  private settled(readings: Readings<DecimalMark, string>, text: string, row: number): string {
    const { decimalMark, separator } = this.context;
    if (decimalMark) {
      const value = readings.get(decimalMark);
      if (value === undefined) throw new BadCell(`${shown(text)} is not a number with a decimal ${decimalMark}`);
      return value;
    }
    const [value, other] = this.evidence.values(readings);
    if (value === undefined) {
      const witness = this.evidence.contradiction(readings, row);
      const where = witness ? `: row ${witness.row} has ${shown(witness.text)}` : '';
      throw new BadCell(`${shown(text)} is in a column that mixes decimal points and decimal commas${where}`);
    }
    if (other === undefined) return value;
    // Commas between cells and plain decimals in them is the standard form of a file, so 1.125 is no thousand there.
    if (separator === ',' && this.allPlain) {
      const advice = 'set the parameter `decimalMark` to comma if its points group thousands';
      if (!this.warned) this.context.warn(row, `${shown(text)} is read with a decimal point; ${advice}`);
      this.warned = true;
      return value;
    }
    throw new BadCell(
      `${shown(text)} is ambiguous, and no amount in the column shows the decimal mark: ` +
        `set the parameter \`decimalMark\` to point (${value}) or comma (${other})`,
    );
  }
}

/** A plain decimal string, from amounts with grouping marks or a decimal comma. Never rounds. */
export function amount(context: ColumnContext): CellReader<string> {
  return new AmountReader(context);
}

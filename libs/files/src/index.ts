export { amount } from './columns/amounts';
export {
  bareName,
  type CellReader,
  type ColumnType,
  type Conventions,
  DATE_ORDERS,
  type DateOrder,
  DECIMAL_MARKS,
  type DecimalMark,
  orNull,
  refine,
} from './columns/column';
export { country } from './columns/countries';
export { time } from './columns/dates';
export { addressText, boolean, oneOf, reference, span, text, wholeNumber } from './columns/simple';
export { BadCell, type Finding, Findings, MOST_FINDINGS, UnreadableFile } from './findings';
export { unguardFormula } from './formulas';
export { type Column, type Layout, NoHeader, severalSheets } from './layout';
export { counted, FILE_LIMITS, megabytes } from './limits';
export { paced } from './pace';
export { decodeText } from './sheets/encoding';
export { readSheets } from './sheets/read-sheets';
export { type Cell, type Row, type Sheet, tidy } from './sheets/sheet';
export { type Entry, readHeaderless, type ReadOptions, readTable, type Table } from './table';
export { TABLE_WRITERS, type TableFormat, type TableSource } from './writers';

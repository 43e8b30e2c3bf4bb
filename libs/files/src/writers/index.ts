import { writeCsv } from './csv';
import { writeXlsx } from './xlsx';

export type { TableSource } from './source';

/** By the ending of a file's name. */
export const TABLE_WRITERS = {
  csv: { contentType: 'text/csv; charset=utf-8', write: writeCsv },
  xlsx: { contentType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', write: writeXlsx },
} as const;

export type TableFormat = keyof typeof TABLE_WRITERS;

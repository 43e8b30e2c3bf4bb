import { formatAmount, formatTime } from '@gatehouse/modules';
import type { TokenRef } from '../tokens';

/** Times are Unix seconds. */
export interface ExportFilter {
  token?: string;
  at?: number;
  from?: number;
  until?: number;
}

export interface ExportScope extends Omit<ExportFilter, 'token'> {
  issuerId: string;
  /** Throws if the caller named none. */
  token(): TokenRef;
}

/** Writes a value of the database that is not null. */
export type CellFormat = (value: unknown, scope: ExportScope) => string;

/** A kind of export: one query, whose columns have the names that the file's have. */
export interface ExportKind {
  columns: Record<string, CellFormat>;
  query(scope: ExportScope): [text: string, values: unknown[]];
}

export const plain: CellFormat = (value) => String(value);
export const json: CellFormat = (value) => JSON.stringify(value);
export const tokens: CellFormat = (value, scope) => formatAmount(BigInt(value as string), scope.token().decimals);

/** Takes a timestamp, or Unix seconds. */
export const time: CellFormat = (value) => formatTime(value instanceof Date ? value.getTime() / 1000 : Number(value));

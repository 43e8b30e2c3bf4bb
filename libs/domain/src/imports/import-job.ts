import {
  counted,
  type Entry,
  type Finding,
  Findings,
  type Layout,
  MOST_FINDINGS,
  readHeaderless,
  type ReadOptions,
  readTable,
  type Sheet,
} from '@gatehouse/files';
import type { Change } from '../changes';
import type { MoveJudge } from '../checks';
import { DomainError, invalidInput } from '../common';
import type { Outcome } from '../investors';
import type { PolicyReview } from '../policies';
import type { TokenRef } from '../tokens';
import { prepareChecksums } from './addresses';

export interface ImportedFile {
  bytes: Buffer;
  filename?: string;
}

export interface ImportOptions extends ReadOptions {
  token?: string;
  format?: 'plain' | 'polymath';
  /** Which of Polymath's files it is. */
  layout?: string;
  dryRun?: boolean;
  /** Imports mints that were imported before. */
  force?: boolean;
  /** The allowlist of rows that name none. */
  list?: string;
  /** The cap that Polymath's percentage exemptions are from. */
  percent?: string;
}

export type FieldChanges = Record<string, { from: unknown; to: unknown }>;

export interface RowChange {
  row: number;
  action: Exclude<Outcome, 'unchanged'>;
  subject: string;
  fields: FieldChanges;
}

export interface ImportResult extends Record<Outcome, number> {
  warnings: Finding[];
  policyVersion?: number;
  dryRun?: true;
  changes?: RowChange[];
}

export interface ImportServices {
  moveJudge: MoveJudge;
  policyReview: PolicyReview;
}

/** Stores what was read. It reports faults to the job and carries on, since any fault rolls everything back. */
export type Apply = (change: Change) => Promise<void>;

/** Reads a file, which may take long and so happens before the issuer's other writes are held up. */
export type Importer = (job: ImportJob) => Promise<Apply>;

const ROWS_PER_BATCH = 2000;

/** As many as one statement takes without holding up other requests. */
export function* batchesOf<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_BATCH) yield items.slice(start, start + ROWS_PER_BATCH);
}

/** The fields of `after` that have a value and differ. */
export function differences(before: object | null | undefined, after: object): FieldChanges {
  const fields = Object.entries(after).map(([name, to]: [string, unknown]) => {
    const from: unknown = (before && Reflect.get(before, name)) ?? null;
    return [name, { from, to }] as const;
  });
  return Object.fromEntries(fields.filter(([, { from, to }]) => to !== undefined && from !== to));
}

/** One import: its file, and all that is found and counted on the way. */
export class ImportJob {
  readonly findings = new Findings();
  readonly counts = { created: 0, updated: 0, unchanged: 0 };
  policyVersion?: number;
  private readonly changes: RowChange[] = [];
  private headers = new Map<string, string>();

  constructor(
    readonly file: ImportedFile,
    readonly options: ImportOptions,
    readonly namedToken: TokenRef | undefined,
    readonly services: ImportServices,
  ) {}

  get token(): TokenRef {
    if (!this.namedToken) throw invalidInput([{ path: 'token', message: 'is required' }]);
    return this.namedToken;
  }

  get isFaulty(): boolean {
    return this.findings.faults.count > 0;
  }

  /** The rows without a fault, of the file by its header, or of one of Polymath's sheets, which have none. */
  async read<Of extends Layout>(layout: Of, polymathSheet?: Sheet): Promise<Entry<Of>[]> {
    await prepareChecksums();
    const { dateOrder = 'mdy', decimalMark = 'point' } = this.options;
    const table = polymathSheet
      ? await readHeaderless(polymathSheet, layout, { dateOrder, decimalMark }, this.findings)
      : await readTable(this.file.bytes, layout, this.options, this.findings);
    this.headers = table.headers;
    return table.entries;
  }

  hasColumn(field: string): boolean {
    return this.headers.has(field);
  }

  fault(row: number | null, field: string | null, message: string): void {
    this.findings.faults.add(row, this.headerOf(field), message);
  }

  warn(row: number | null, field: string | null, message: string): void {
    this.findings.warnings.add(row, this.headerOf(field), message);
  }

  /** Counts what became of a row. `fields` is asked only for a change that a dry run lists. */
  record(row: number, outcome: Outcome, subject: string, fields: () => FieldChanges): void {
    this.counts[outcome] += 1;
    if (outcome === 'unchanged' || !this.options.dryRun || this.changes.length >= MOST_FINDINGS) return;
    this.changes.push({ row, action: outcome, subject, fields: fields() });
  }

  result(): ImportResult {
    const { counts, policyVersion, changes } = this;
    const result = { ...counts, warnings: this.findings.warnings.list(), policyVersion };
    return this.options.dryRun ? { ...result, dryRun: true, changes } : result;
  }

  refusal(): DomainError {
    const { faults, warnings } = this.findings;
    const errors = faults.list();
    const { row, column, message } = errors[0] ?? {};
    const place = [row && `row ${row}`, column].filter(Boolean).join(', ');
    const others = faults.count > 1 ? ` (and ${counted(faults.count - 1)} more)` : '';
    const detail = `Nothing was imported: ${place && `${place}: `}${message}${others}`;
    return new DomainError('invalid', 'invalid-file', detail, { errors, warnings: warnings.list() });
  }

  private headerOf(field: string | null): string | null {
    return field === null ? null : (this.headers.get(field) ?? field);
  }
}

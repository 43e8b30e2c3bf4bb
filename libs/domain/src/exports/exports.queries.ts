import { Readable } from 'node:stream';
import { Inject, Injectable } from '@nestjs/common';
import { TABLE_WRITERS, type TableFormat } from '@gatehouse/files';
import { DataSource } from 'typeorm';
import { invalidInput, LOGGER, type Logger, Slots } from '../common';
import { sql } from '../database';
import { findToken, type TokenRef } from '../tokens';
import { ViolationScanner } from '../violations';
import type { ExportFilter, ExportKind, ExportScope } from './export-kind';
import { EXPORT_KINDS, type ExportName } from './kinds';

const ROWS_PER_FETCH = 1000;
/** Each holds a connection for as long as its reader takes, and the pool must serve everything else too. */
const EXPORTS_AT_ONCE = 6;
const LONGEST_STALL_MS = 60_000;

export interface ExportedFile {
  name: string;
  contentType: string;
  content: Readable;
}

/** A stream that ends itself when its reader stops reading, and so gives back what the chunks hold. */
function impatientStream(chunks: AsyncIterable<Buffer>): Readable {
  async function* watched(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      const stalled = setTimeout(() => stream.destroy(), LONGEST_STALL_MS);
      try {
        yield chunk;
      } finally {
        clearTimeout(stalled);
      }
    }
  }
  const stream = Readable.from(watched(), { objectMode: false });
  return stream;
}

@Injectable()
export class ExportQueries {
  private readonly slots = new Slots(EXPORTS_AT_ONCE);

  constructor(
    private readonly dataSource: DataSource,
    private readonly violations: ViolationScanner,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Whatever is wrong with the request is thrown here, before the first byte. */
  async open(issuerId: string, name: ExportName, format: TableFormat, filter: ExportFilter): Promise<ExportedFile> {
    const { token: symbol, ...times } = filter;
    const found = symbol === undefined ? undefined : await findToken(this.dataSource.manager, issuerId, symbol);
    const token = (): TokenRef => {
      if (!found) throw invalidInput([{ path: 'token', message: 'is required' }]);
      return found;
    };
    const scope = { issuerId, token, ...times };
    if (name === 'violations') await this.violations.catchUp(token());
    const file = this.stream(name, format, EXPORT_KINDS[name], scope);
    return found ? { ...file, name: `${found.symbol}-${file.name}` } : file;
  }

  /** For a feature that has an export of its own. */
  stream(name: string, format: TableFormat, kind: ExportKind, scope: ExportScope): ExportedFile {
    const { contentType, write } = TABLE_WRITERS[format];
    const batches = this.batches(kind, kind.query(scope), scope);
    const content = impatientStream(write({ name, columns: Object.keys(kind.columns), batches }));
    content.on('error', (err) => this.logger.warn({ err, export: name }, 'an export was cut short'));
    return { name: `${name}.${format}`, contentType, content };
  }

  /** A cursor sees one moment however long it is read, and only one batch is in memory. */
  private async *batches(
    kind: ExportKind,
    [query, values]: ReturnType<ExportKind['query']>,
    scope: ExportScope,
  ): AsyncGenerator<string[][]> {
    const columns = Object.entries(kind.columns);
    const free = await this.slots.take();
    const runner = this.dataSource.createQueryRunner();
    try {
      await runner.startTransaction();
      await sql(runner.manager, `declare export no scroll cursor for ${query}`, values);
      for (;;) {
        const rows = await sql<Record<string, unknown>>(runner.manager, `fetch ${ROWS_PER_FETCH} from export`);
        yield rows.map((row) => columns.map(([name, format]) => (row[name] === null ? '' : format(row[name], scope))));
        if (rows.length < ROWS_PER_FETCH) return;
      }
    } finally {
      // Nothing was written, and a connection that is lost has ended its transaction by itself.
      await runner.rollbackTransaction().catch(() => undefined);
      await runner.release().finally(free);
    }
  }
}

import { distance } from 'fastest-levenshtein';
import { bareName, type ColumnType } from './columns/column';
import { type Findings, shown, UnreadableFile } from './findings';
import { FILE_LIMITS } from './limits';
import { type Cell, columnLetters, type Row, type Sheet } from './sheets/sheet';

export interface Column<Value = unknown> {
  type: ColumnType<Value>;
  /** `cell`: every row needs a value. `column`: the file needs the column, and a cell of it may be empty. */
  required?: 'cell' | 'column';
  /** Other headers that mean this column. */
  synonyms?: readonly string[];
  /** Headers that mean it unless the file has a clearer one: "Address" is a street beside "Wallet". */
  vague?: readonly string[];
}

/** The columns of a kind of file, by name. Without a header they come in this order. */
export type Layout = Record<string, Column>;

/** Where a file has a column of the layout. */
export interface Place {
  index: number;
  header: string;
}

export interface Header {
  sheet: Sheet;
  row: Row;
  places: Map<string, Place>;
}

export class NoHeader extends UnreadableFile {}

/** Notes beside a header that do not change what it means. A unit would, so "Amount (wei)" is no amount. */
const HINT = /^(?:optional|required|utc|iso\w*|alpha[23]|yn|yesno|truefalse|\d\d|[dmy]{6,8}|0x|eth|ethereum|evm)$/;

function headerKey(cell: Cell): string {
  if (typeof cell !== 'string' || cell.length > 100) return '';
  return bareName(
    cell.replace(/[([]([^)\]]*)[)\]]/g, (note, inner: string) => (HINT.test(bareName(inner)) ? '' : note)),
  );
}

/** Finds a layout's header among titles, notes and other sheets. */
export class HeaderFinder {
  /** A lower rank is a clearer name. */
  private readonly meanings = new Map<string, { name: string; rank: number }>();

  constructor(private readonly layout: Layout) {
    for (const [name, { synonyms = [], vague = [] }] of Object.entries(layout)) {
      [[name], synonyms, vague].forEach((headers, rank) => {
        for (const header of headers) {
          if (!this.meanings.has(bareName(header))) this.meanings.set(bareName(header), { name, rank });
        }
      });
    }
  }

  /** How many of the layout's columns these cells name. */
  score(cells: Cell[]): number {
    return this.namesIn(cells).size;
  }

  find(sheets: Sheet[], findings: Findings): Header {
    const candidates = sheets.flatMap((sheet) => {
      const row = this.bestRow(sheet);
      return row ? [{ sheet, row }] : [];
    });
    const usable = candidates.filter(({ row }) => this.missingFrom(row).length === 0);
    const clear = usable.filter(({ row }) => this.score(row.cells) > 1);
    const complete = clear.length > 0 ? clear : usable;
    if (complete.length > 1) throw severalSheets(complete.map(({ sheet }) => sheet));
    const found = complete[0] ?? candidates.toSorted((a, b) => this.score(b.row.cells) - this.score(a.row.cells))[0];
    if (!found) {
      const columns = Object.keys(this.layout).join(', ');
      throw new NoHeader(`the file has no header row; its columns may be ${columns}`, sheets[0]?.rows[0]?.number);
    }
    for (const name of this.missingFrom(found.row)) {
      const headers = found.row.cells.filter((cell) => typeof cell === 'string' && cell !== '') as string[];
      const present = headers.slice(0, 12).map(shown).join(', ');
      findings.faults.add(found.row.number, name, `is a required column, and the header has only ${present}`);
    }
    return { ...found, places: this.place(found.row, findings) };
  }

  private namesIn(cells: Cell[]): Set<string> {
    return new Set(cells.flatMap((cell) => this.meanings.get(headerKey(cell))?.name ?? []));
  }

  private missingFrom(row: Row): string[] {
    const names = this.namesIn(row.cells);
    return Object.keys(this.layout).filter((name) => this.layout[name]?.required && !names.has(name));
  }

  /** The first that has every required column, so that no later row can make the rows above it a title. */
  private bestRow(sheet: Sheet): Row | undefined {
    const rows = sheet.rows.slice(0, FILE_LIMITS.preamble).filter(({ cells }) => this.score(cells) > 0);
    const complete = rows.findIndex((row) => this.score(row.cells) > 1 && this.missingFrom(row).length === 0);
    // Group names above the column names may look like a header too.
    const rivals = complete < 0 ? rows : rows.slice(complete, complete + 2).filter(followsOn(sheet, rows[complete]));
    return rivals.toSorted((a, b) => this.score(b.cells) - this.score(a.cells))[0];
  }

  private place(row: Row, findings: Findings): Map<string, Place> {
    const places = new Map<string, Place & { rank: number }>();
    const headers = row.cells
      .map((cell, index) => ({ index, header: labelOf(cell, index), meaning: this.meanings.get(headerKey(cell)) }))
      .filter(({ index }) => row.cells[index] !== '')
      .sort((a, b) => (a.meaning?.rank ?? 0) - (b.meaning?.rank ?? 0));
    for (const { index, header, meaning } of headers) {
      const taken = meaning && places.get(meaning.name);
      if (!meaning) {
        findings.warnings.add(row.number, header, `is not a known column, and is ignored${this.suggestion(header)}`);
      } else if (!taken) {
        places.set(meaning.name, { index, header, rank: meaning.rank });
      } else if (meaning.rank === 2 && taken.rank < 2) {
        findings.warnings.add(row.number, header, `is ignored, since ${shown(taken.header)} gives the ${meaning.name}`);
      } else {
        findings.faults.add(row.number, header, `means ${meaning.name}, as ${shown(taken.header)} does: keep only one`);
      }
    }
    return places;
  }

  private suggestion(header: string): string {
    const key = bareName(header);
    const near = [...this.meanings].find(([known]) => known.length > 4 && distance(known, key) <= 2);
    return near ? `; did you mean ${near[1].name}?` : '';
  }
}

function followsOn(sheet: Sheet, first: Row | undefined): (row: Row) => boolean {
  return (row) => row === first || sheet.rows[sheet.rows.indexOf(row) - 1] === first;
}

function labelOf(cell: Cell, index: number): string {
  return typeof cell === 'string' ? cell.slice(0, 100).replace(/[\p{Cc}\p{Cs}]/gu, '?') : columnLetters(index);
}

export function severalSheets(sheets: Sheet[]): UnreadableFile {
  const names = sheets.slice(0, 20).map(({ name }) => shown(name ?? ''));
  return new UnreadableFile(
    `several sheets could be meant (${names.join(', ')}): name one with the parameter \`sheet\``,
  );
}

import { createHash } from 'node:crypto';
import { counted, paced, tidy } from '@gatehouse/files';
import type { DateRange, EntryType, Identifier, ListedName, ListEntry, NameKind, Topic } from '../entry';
import { readBirthDate } from './birth-dates';
import {
  LIST_LIMITS,
  type ListFile,
  MOST_EXAMPLES,
  type ParsedList,
  some,
  unreadable,
  type UnreadableList,
} from './reading';
import { countryOf } from './vocabulary';

/** By shape alone: OFAC lists EVM addresses under many tickers, and in either case. */
const EVM_ADDRESS = /(?<![0-9a-z])0x[0-9a-f]{40}(?![0-9a-f])/gi;

/** A placeholder. Tokens are minted from it and burnt to it, and no route could unblock it. */
const NO_WALLET = `0x${'0'.repeat(40)}`;

export function walletsIn(text: string): string[] {
  return (text.match(EVM_ADDRESS) ?? []).map((address) => address.toLowerCase());
}

/** Without what PostgreSQL cannot keep and nobody can see. */
function clean(text: string): string {
  return tidy(text.replace(/[\p{Cc}\p{Cs}]/gu, ' '));
}

type Totals = Record<'names' | 'values', number>;

/** An entry that is being read. It takes text as the file has it, and passes over what is empty. */
export class EntryDraft {
  readonly names: ListedName[] = [];
  readonly wallets = new Set<string>();
  readonly topics = new Set<Topic>();
  private readonly birthDates = new Map<string, DateRange>();
  private readonly countries = new Set<string>();
  private readonly identifiers = new Map<string, Identifier>();
  private readonly programs = new Set<string>();
  private readonly spellings = new Set<string>();
  private values = 0;

  constructor(
    readonly id: string,
    public type: EntryType,
    private readonly file: ListFile,
    private readonly row: number,
    /** Of the whole list so far. */
    private readonly totals: Totals,
  ) {}

  fault(message: string): UnreadableList {
    return unreadable(this.file, `entry ${JSON.stringify(this.id.slice(0, 60))} ${message}`, this.row);
  }

  addName(text: string, kind: NameKind): void {
    const name = this.admit(text);
    if (name === '') return;
    const { namesOfEntry } = LIST_LIMITS;
    if (this.names.length === namesOfEntry) throw this.fault(`has more than ${counted(namesOfEntry)} names`);
    this.count('names');
    this.spellings.add(name);
    this.names.push({ name, kind: this.names.length === 0 ? 'primary' : kind });
  }

  /** For formats that repeat a name. */
  addNewName(text: string, kind: NameKind): void {
    const given = clean(text);
    if (!this.spellings.has(given)) this.addName(given, kind);
  }

  /** Gives the readings that it found. */
  addBirthDate(text: string): number {
    const ranges = readBirthDate(text);
    for (const range of ranges) this.birthDates.set(this.admit(range.from + range.to), range);
    return ranges.length;
  }

  addCountry(text: string): boolean {
    const code = countryOf(text.trim());
    if (code) this.countries.add(code);
    return code !== undefined;
  }

  /** An EVM address becomes a wallet, whatever its label. */
  addIdentifier(label: string, text: string): void {
    if (this.addWalletsIn(text) > 0) return;
    const ship = /^IMO ?(\d{7})$/.exec(text.trim());
    const [kind, value] = ship ? ['IMO', ship[1] as string] : [this.admit(label), this.admit(text)];
    if (value !== '') this.identifiers.set(`${kind}\n${value}`, { kind, value });
  }

  addWalletsIn(text: string): number {
    const found = walletsIn(text);
    for (const address of found) if (address !== NO_WALLET) this.wallets.add(this.admit(address));
    return found.length;
  }

  addProgram(text: string): void {
    const program = this.admit(text);
    if (program !== '') this.programs.add(program);
  }

  finish(): ListEntry {
    const { id, type, names } = this;
    if (names.length === 0 && type !== 'wallet') throw this.fault('has no name');
    return {
      id,
      type,
      names,
      birthDates: [...this.birthDates.values()],
      countries: [...this.countries].sort(),
      identifiers: [...this.identifiers.values()],
      wallets: [...this.wallets],
      // A list that does not say why it holds someone is taken for the gravest kind.
      topics: this.topics.size > 0 ? [...this.topics].sort() : ['sanction'],
      programs: [...this.programs],
    };
  }

  private admit(text: string): string {
    const { valueLength, valuesOfEntry } = LIST_LIMITS;
    if (text.length > valueLength) throw this.fault(`has a value of more than ${counted(valueLength)} characters`);
    if ((this.values += 1) > valuesOfEntry) throw this.fault(`has more than ${counted(valuesOfEntry)} values`);
    this.count('values');
    return clean(text);
  }

  private count(what: keyof Totals): void {
    if ((this.totals[what] += 1) <= LIST_LIMITS[what]) return;
    throw unreadable(this.file, `the list has more than ${counted(LIST_LIMITS[what])} ${what}`, this.row);
  }
}

/** A list that is being read. */
export class ListDraft {
  readonly warnings: string[] = [];
  publishedAt: string | null = null;
  endsProperly = true;
  private readonly drafts = new Map<string, EntryDraft>();
  private readonly totals: Totals = { names: 0, values: 0 };
  private readonly remarks = new Map<string, { examples: string[]; count: number }>();

  get size(): number {
    return this.drafts.size;
  }

  get(id: string): EntryDraft | undefined {
    return this.drafts.get(clean(id));
  }

  /** Starts an entry. One whose id came before is continued, so that neither row is lost. */
  open(givenId: string, type: EntryType, file: ListFile, row: number): EntryDraft {
    const id = clean(givenId);
    const known = this.drafts.get(id);
    if (known) {
      this.remark('Ids that come more than once, and are read as one entry each', id);
      if (known.type !== type) known.type = 'unknown';
      return known;
    }
    const { idLength, entries } = LIST_LIMITS;
    if (id === '') throw unreadable(file, 'an entry has no id', row);
    if (id.length > idLength) throw unreadable(file, `an id is longer than ${idLength} characters`, row);
    if (this.size === entries) throw unreadable(file, `the list has more than ${counted(entries)} entries`, row);
    const draft = new EntryDraft(id, type, file, row, this.totals);
    this.drafts.set(id, draft);
    return draft;
  }

  /** Gathers what may come thousands of times into one warning. */
  remark(heading: string, example: string): void {
    const remark = this.remarks.get(heading) ?? { examples: [], count: 0 };
    if ((remark.count += 1) <= MOST_EXAMPLES) remark.examples.push(example);
    this.remarks.set(heading, remark);
  }

  /** For a column of birth dates, where text that is none deserves a warning. */
  addBirthDates(entry: EntryDraft, dates: string[]): void {
    for (const date of dates) {
      const readings = entry.addBirthDate(date);
      if (readings === 0) this.remark('Birth dates that cannot be read, and are left out', date);
      if (readings > 1) this.remark('Birth dates that are kept with day and month in both orders', date);
    }
  }

  async finish(): Promise<ParsedList> {
    if (this.size === 0) throw unreadable(null, 'the list has no entries');
    const entries: ListEntry[] = [];
    await paced(this.drafts.values(), (draft) => entries.push(draft.finish()));
    const gathered = [...this.remarks].map(([heading, { examples, count }]) => `${heading}: ${some(examples, count)}.`);
    const { publishedAt, endsProperly } = this;
    return { entries, warnings: [...this.warnings, ...gathered].map(clean), publishedAt, endsProperly };
  }
}

/** Changes when anything in the entry does, and not when its values only change places. */
export function entryFingerprint(entry: ListEntry): string {
  const { id, type, names, birthDates, countries, identifiers, wallets, topics, programs } = entry;
  const sets = [
    names.map(({ kind, name }) => `${kind} ${name}`),
    birthDates.map(({ from, to }) => from + to),
    identifiers.map(({ kind, value }) => `${kind}\n${value}`),
    ...[countries, wallets, topics, programs],
  ].map((values) => [...new Set(values)].sort());
  return createHash('sha256')
    .update(JSON.stringify([id, type, sets]))
    .digest('hex')
    .slice(0, 32);
}

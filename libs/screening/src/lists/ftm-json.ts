import { counted, paced } from '@gatehouse/files';
import type { NameKind } from '../entry';
import type { EntryDraft, ListDraft } from './draft';
import { LIST_LIMITS, type ListFile, unreadable } from './reading';
import { CUT_OFF, recordTooLong, textOf } from './text';
import { entryTypeOf, topicOf } from './vocabulary';

const NAMES: [string, NameKind][] = [
  ['name', 'alias'],
  ['alias', 'alias'],
  ['previousName', 'alias'],
  ['weakAlias', 'weak'],
  ['abbreviation', 'weak'],
];
const COUNTRIES = ['nationality', 'citizenship', 'country', 'birthCountry', 'jurisdiction', 'mainCountry', 'flag'];
const IDENTIFIERS = `passportNumber idNumber taxNumber registrationNumber socialSecurityNumber innCode ogrnCode vatCode
  leiCode dunsCode uscCode swiftBic imoNumber mmsi isin publicKey`.split(/\s+/);
/** Entities that only add to another, with the property that names it. */
const OWNER_PROPERTY = new Map([
  ['Sanction', 'entity'],
  ['Passport', 'holder'],
  ['Identification', 'holder'],
  ['CryptoWallet', 'holder'],
]);
const DEEPEST_NESTING = 4;
const MOST_ATTACHMENTS = 2 * LIST_LIMITS.entries;

interface Entity {
  id: string;
  schema: string;
  caption?: unknown;
  target?: unknown;
  properties: Record<string, unknown>;
}

/** An entity that waits for its owners, which may come later in the file. */
interface Attachment {
  entity: Entity;
  owners: string[];
  row: number;
}

function isEntity(value: unknown): value is Entity {
  const { id, schema, properties } = (value ?? {}) as Partial<Entity>;
  return typeof id === 'string' && typeof schema === 'string' && typeof properties === 'object' && properties !== null;
}

/** A nested entity stands for its id. */
function valuesOf({ properties }: Entity, property: string): string[] {
  return [properties[property]].flat().flatMap((value: unknown) => {
    if (typeof value === 'string' || typeof value === 'number') return String(value);
    return isEntity(value) ? value.id : [];
  });
}

function fill(entry: EntryDraft, entity: Entity): void {
  const caption = typeof entity.caption === 'string' ? entity.caption : '';
  if (entry.type === 'wallet') entry.addWalletsIn([caption, ...valuesOf(entity, 'name')].join(' '));
  else {
    if (valuesOf(entity, 'name').includes(caption)) entry.addNewName(caption, 'alias');
    for (const [property, kind] of NAMES) for (const name of valuesOf(entity, property)) entry.addNewName(name, kind);
    const parts = ['firstName', 'middleName', 'lastName'].flatMap((part) => valuesOf(entity, part).slice(0, 1));
    if (entry.names.length === 0) entry.addName(parts.join(' ') || caption, 'alias');
  }
  for (const date of valuesOf(entity, 'birthDate')) entry.addBirthDate(date);
  for (const property of COUNTRIES) for (const code of valuesOf(entity, property)) entry.addCountry(code);
  for (const kind of IDENTIFIERS) for (const value of valuesOf(entity, kind)) entry.addIdentifier(kind, value);
  for (const topic of valuesOf(entity, 'topics')) entry.topics.add(topicOf(topic));
  for (const program of valuesOf(entity, 'programId')) entry.addProgram(program);
}

/** Exports also hold the relatives and companies around their targets, against whom nothing is said. */
function isListed(entity: Entity): boolean {
  return entity.target !== false || valuesOf(entity, 'topics').length > 0;
}

class EntityReader {
  private readonly attachments: Attachment[] = [];

  constructor(
    private readonly list: ListDraft,
    private readonly file: ListFile,
  ) {}

  readLine(line: string, row: number, isLast: boolean): void {
    if (line.trim() === '') return;
    let entity: unknown;
    try {
      entity = JSON.parse(line);
    } catch {
      throw unreadable(this.file, `the line is not JSON: ${isLast ? CUT_OFF : 'each line must hold one entity'}`, row);
    }
    if (!isEntity(entity)) throw unreadable(this.file, 'the line is no entity with id, schema and properties', row);
    const type = entryTypeOf(entity.schema);
    if (type && type !== 'wallet') {
      if (!isListed(entity)) return this.list.remark('Not targets, and left out', entity.id);
      const entry = this.list.open(entity.id, type, this.file, row);
      fill(entry, entity);
      // One nameless record among thousands must not keep the others out. Its numbers can still be found.
      if (entry.names.length === 0) {
        entry.addName(entity.id, 'primary');
        this.list.remark('Entries without a name', entity.id);
      }
    }
    this.collect(entity, row, [], 0);
  }

  async attachAll(): Promise<void> {
    await paced(this.attachments, ({ entity, owners: ids, row }) => {
      const owners = ids.flatMap((id) => this.list.get(id) ?? []);
      if (entity.schema === 'CryptoWallet') {
        if (isListed(entity) || owners.length > 0) this.addWallet(entity, owners, row);
        else this.list.remark('Not targets, and left out', entity.id);
        return;
      }
      for (const owner of owners) {
        for (const number of valuesOf(entity, 'number')) owner.addIdentifier(entity.schema, number);
        const programIds = valuesOf(entity, 'programId');
        for (const program of programIds.length > 0 ? programIds : valuesOf(entity, 'program')) {
          owner.addProgram(program.slice(0, 200));
        }
      }
    });
  }

  private addWallet(entity: Entity, owners: EntryDraft[], row: number): void {
    // A nested export has it once by itself, and once inside its holder.
    const entry = this.list.get(entity.id) ?? this.list.open(entity.id, 'wallet', this.file, row);
    fill(entry, entity);
    for (const owner of owners) for (const topic of owner.topics) entry.topics.add(topic);
  }

  private collect(entity: Entity, row: number, parents: string[], depth: number): void {
    const property = OWNER_PROPERTY.get(entity.schema);
    if (property) this.attachments.push({ entity, row, owners: [...parents, ...valuesOf(entity, property)] });
    if (this.attachments.length > MOST_ATTACHMENTS) {
      throw unreadable(
        this.file,
        `there are more than ${counted(MOST_ATTACHMENTS)} sanctions, documents and wallets`,
        row,
      );
    }
    if (depth === DEEPEST_NESTING) return;
    for (const value of Object.values(entity.properties).flat()) {
      if (isEntity(value)) this.collect(value, row, [entity.id], depth + 1);
    }
  }
}

/** FollowTheMoney entities, one on each line: OpenSanctions' entities.ftm.json and targets.nested.json. */
export async function readFtmJson(list: ListDraft, file: ListFile): Promise<void> {
  const reader = new EntityReader(list, file);
  let rest = '';
  let row = 0;
  for await (const piece of textOf(file)) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const line of lines) reader.readLine(line, (row += 1), false);
    if (rest.length > LIST_LIMITS.recordLength) throw recordTooLong(file, row + 1);
  }
  reader.readLine(rest, row + 1, true);
  await reader.attachAll();
}

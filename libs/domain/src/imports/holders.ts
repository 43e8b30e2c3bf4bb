import { paced, tidy } from '@gatehouse/files';
import { quote } from '@gatehouse/modules';
import type { Change } from '../changes';
import { sql } from '../database';
import { batchesOf, type ImportJob } from './import-job';

/** A row that names an investor by reference, by a wallet, or by both. */
export interface NamesInvestor {
  row: number;
  ref?: string;
  wallet?: string;
}

export interface Holder {
  ref: string;
  investorId: string;
}

/** The investors of those wallets that have one. */
export async function ownersOf({ manager, issuerId }: Change, wallets: string[]): Promise<Map<string, Holder>> {
  const owners = new Map<string, Holder>();
  for (const batch of batchesOf(wallets)) {
    const rows = await sql<Holder & { address: string }>(
      manager,
      `select address, investor_id as "investorId", (select ref from investor where id = investor_id)
       from wallet where issuer_id = $1 and address = any($2) and investor_id is not null`,
      [issuerId, batch],
    );
    for (const { address, ...holder } of rows) owners.set(address, holder);
  }
  return owners;
}

/** A reference that was stored with odd spacing or split accents arrives tidied from a file. This leads back to it. */
export async function storedSpelling({ manager, issuerId }: Change): Promise<(ref: string) => string> {
  const rows = await sql<{ ref: string }>(
    manager,
    `select ref from investor where issuer_id = $1 and ref ~ '[^ -~]|  '`,
    [issuerId],
  );
  const spellings = new Map<string, string>();
  await paced(rows, ({ ref }) => {
    if (tidy(ref) === ref || !spellings.has(tidy(ref))) spellings.set(tidy(ref), ref);
  });
  return (ref) => spellings.get(ref) ?? ref;
}

async function byRef(change: Change, refs: string[]): Promise<Map<string, Holder>> {
  const holders = new Map<string, Holder>();
  if (refs.length === 0) return holders;
  const spelled = await storedSpelling(change);
  for (const batch of batchesOf(refs)) {
    const rows = await sql<Holder>(
      change.manager,
      'select ref, id as "investorId" from investor where issuer_id = $1 and ref = any($2)',
      [change.issuerId, batch.map(spelled)],
    );
    for (const holder of rows) holders.set(tidy(holder.ref), holder);
  }
  return holders;
}

/** Gives each row its investor. A row whose investor is not found is a fault, and is left out. */
export async function withHolders<Row extends NamesInvestor>(
  job: ImportJob,
  change: Change,
  rows: Row[],
): Promise<(Omit<Row, 'ref'> & Holder)[]> {
  const found: (Omit<Row, 'ref'> & Holder)[] = [];
  if (rows.length > 0 && !job.hasColumn('ref') && !job.hasColumn('wallet')) {
    job.fault(null, 'ref', 'is a required column, unless the file has the column wallet');
    return found;
  }
  const named = await byRef(
    change,
    rows.flatMap(({ ref }) => ref ?? []),
  );
  const owners = await ownersOf(
    change,
    rows.flatMap(({ wallet }) => wallet ?? []),
  );
  await paced(rows, (entry) => {
    const { row, ref, wallet } = entry;
    const owner = wallet === undefined ? undefined : owners.get(wallet);
    const holder = ref === undefined ? owner : named.get(ref);
    if (holder && (wallet === undefined || owner?.ref === holder.ref)) found.push({ ...entry, ...holder });
    else if (holder) job.fault(row, 'wallet', `is not a wallet of ${quote(holder.ref)}`);
    else if (ref !== undefined) job.fault(row, 'ref', `${quote(ref)} is no investor: import the investors first`);
    else if (wallet !== undefined) job.fault(row, 'wallet', 'belongs to no investor: import the investors first');
    else job.fault(row, job.hasColumn('ref') ? 'ref' : 'wallet', 'is required, and is empty');
  });
  return found;
}

import type { Change } from '../changes';
import { sql } from '../database';
import { type Outcome, readInvestors, type SaveOptions, type StoredInvestor } from '../investors';
import { ensureAllowlists } from './ensure-allowlists';

export interface EntryWrite {
  list: string;
  ref: string;
  /** False takes the investor off the list. */
  listed: boolean;
  reasonCode: string;
  reason?: string;
}

export interface EntryFault {
  index: number;
  field: 'ref';
  message: string;
}

/** An addition is `created`, and a removal `updated`. */
export interface SavedEntries {
  outcomes: Outcome[];
  faults: EntryFault[];
}

async function store(change: Change, writes: EntryWrite[], lists: Map<StoredInvestor, Set<string>>): Promise<void> {
  await ensureAllowlists(
    change,
    writes.map(({ list }) => list),
  );
  const investors = [...lists].map(([{ id }, names]) => ({ id, lists: [...names].sort() }));
  await sql(
    change.manager,
    `with given as (select * from json_to_recordset($2) as given(list text, ref text, listed boolean, "reasonCode" text)),
     added as (
       insert into allowlist_entry (issuer_id, list, ref, reason_code)
       select $1, list, ref, "reasonCode" from given where listed),
     removed as (
       delete from allowlist_entry where issuer_id = $1 and (list, ref) in (select list, ref from given where not listed))
     update investor set lists = changed.lists, updated_at = now()
     from jsonb_to_recordset($3) as changed(id bigint, lists text[]) where investor.id = changed.id`,
    [change.issuerId, JSON.stringify(writes), JSON.stringify(investors)],
  );
  for (const { list, ref, listed, reasonCode, reason } of writes) {
    change.audit(listed ? 'allowlist.added' : 'allowlist.removed', `investor:${ref}`, { list, reasonCode, reason });
  }
}

/** Puts investors on lists and takes them off, in bulk. Missing lists are created. With any fault nothing is written. */
export async function saveEntries(
  change: Change,
  writes: EntryWrite[],
  options: SaveOptions = {},
): Promise<SavedEntries> {
  const investors = await readInvestors(
    change.manager,
    change.issuerId,
    writes.map(({ ref }) => ref),
  );
  const lists = new Map<StoredInvestor, Set<string>>();
  const seen = new Set<string>();
  const faults: EntryFault[] = [];
  const outcomes = writes.map(({ list, ref, listed }, index): Outcome => {
    const investor = investors.get(ref);
    if (!investor) faults.push({ index, field: 'ref', message: 'is no investor' });
    else if (seen.has(`${list} ${ref}`)) faults.push({ index, field: 'ref', message: `is given twice for ${list}` });
    seen.add(`${list} ${ref}`);
    if (!investor || investor.lists.includes(list) === listed) return 'unchanged';
    const names = lists.get(investor) ?? new Set(investor.lists);
    names[listed ? 'add' : 'delete'](list);
    lists.set(investor, names);
    return listed ? 'created' : 'updated';
  });
  if (options.dryRun || faults.length > 0 || lists.size === 0) return { outcomes, faults };

  await store(
    change,
    writes.filter((_, index) => outcomes[index] !== 'unchanged'),
    lists,
  );
  await change.enqueue(
    [...lists]
      .filter(([{ wallets }]) => wallets.length > 0)
      .map(([investor, names]) => ({
        kind: 'investor',
        investorId: investor.id,
        // Joining a list can take a right away too, where a policy asks for `absent`.
        revokes: !options.bulk || investor.lists.some((name) => !names.has(name)),
      })),
  );
  return { outcomes, faults };
}

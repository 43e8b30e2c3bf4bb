import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { InvestorType } from '../investors';
import type { Party } from './evidence';

/** An investor, with all that is screened on its account. */
export interface Subject {
  ref: string;
  investorId: string;
  /** Lost ones too. */
  wallets: string[];
  /** The investor itself if it has a name, and then its beneficial owners. */
  parties: Party[];
}

interface SubjectRow extends Omit<Subject, 'parties'> {
  name: string | null;
  type: InvestorType | null;
  birthDate: string | null;
  country: string | null;
  owners: Party[] | null;
}

/** In the order of their references: those that are named, or a page of all. */
export async function readSubjects(
  manager: EntityManager,
  issuerId: string,
  which: { refs: string[] } | { after?: string; limit: number },
): Promise<Subject[]> {
  const [condition, values] =
    'refs' in which
      ? ['ref = any($2) order by ref', [which.refs]]
      : ['ref > $2 order by ref limit $3', [which.after ?? '', which.limit]];
  const rows = await sql<SubjectRow>(
    manager,
    `select ref, id as "investorId", investor.name, type, country, beneficial_owners as owners,
       case when known.name = investor.name then birth_date end as "birthDate",
       array(select address::text from wallet where investor_id = investor.id) as wallets
     from investor left join investor_parties known on known.investor_id = investor.id
     where issuer_id = $1 and ${condition}`,
    [issuerId, ...values],
  );
  return rows.map(({ ref, investorId, wallets, name, type, birthDate, country, owners }) => {
    const own: Party[] = name === null ? [] : [{ role: 'investor', name, type, birthDate, country }];
    return { ref, investorId, wallets, parties: [...own, ...(owners ?? [])] };
  });
}

/** Keeps what the investor's record has no place for, so that later lists are screened against it too. */
export async function storeParties(
  manager: EntityManager,
  investorId: string,
  { name, birthDate }: Party,
  owners: Party[],
): Promise<void> {
  await sql(
    manager,
    `insert into investor_parties (investor_id, name, birth_date, beneficial_owners) values ($1, $2, $3, $4)
     on conflict (investor_id) do update set name = $2, birth_date = $3, beneficial_owners = $4`,
    [investorId, name, birthDate, JSON.stringify(owners)],
  );
}

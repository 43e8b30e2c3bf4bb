import type { EntityManager } from 'typeorm';
import { type Party, readSubjects } from '../cases';
import { tagOf } from '../common';
import { sql } from '../database';
import { isLost, readInvestors, type StoredInvestor } from '../investors';
import { readScreeningSettings, type ScreeningSettings } from '../screening-settings';
import { type Application, partiesOf } from './application';

/** A party under one of its names. `index` is 0 for the applicant, and counts its beneficial owners from 1. */
export interface NamedParty {
  party: Party;
  index: number;
}

/** All that the database knows and that bears on an application. */
export interface Dossier {
  application: Application;
  investor: StoredInvestor | undefined;
  settings: ScreeningSettings;
  names: NamedParty[];
  wallets: string[];
  /** A digest of the names and wallets. */
  basis: string;
  /** Entries that a reviewer has confirmed this reference to be. */
  confirmed: { list: string; id: string }[];
  /** Earlier applications of this reference that a reviewer, a vendor or screening turned down. */
  turnedDown: string[];
  /** Other cases of this reference with a possible sanctions match that nobody has cleared. */
  uncleared: string[];
}

/** A periodic review is of the investor as it is now. */
async function currentParties(manager: EntityManager, application: Application): Promise<Party[]> {
  const { issuerId, ref, round, applicant } = application;
  const [applied, ...owners] = partiesOf(applicant);
  if (round === 0) return [applied, ...owners];
  const [subject] = await readSubjects(manager, issuerId, { refs: [ref] });
  return [subject?.parties.find(({ role }) => role === 'investor') ?? applied, ...owners];
}

/** The documents may show a name or a birth date that the applicant left out, and that is listed. */
function documentedAs(own: Party, { identity, applicant }: Application): Party[] {
  const { name = own.name, birthDate = own.birthDate } = identity.verification?.person ?? {};
  const isOtherDate = own.birthDate !== null && birthDate !== own.birthDate;
  const isOtherName = name.toLowerCase() !== own.name.toLowerCase();
  const parties = isOtherName || isOtherDate ? [{ ...own, name, birthDate }] : [];
  // These are what the vendor is told to verify.
  const given = [applicant.firstName, applicant.lastName].filter(Boolean).join(' ');
  return given === '' || given === own.name ? parties : [...parties, { ...own, name: given }];
}

export async function readDossier(manager: EntityManager, application: Application): Promise<Dossier> {
  const { id, issuerId, ref, round, applicant } = application;
  const investor = (await readInvestors(manager, issuerId, [ref])).get(ref);
  const names = (await currentParties(manager, application)).flatMap((party, index) =>
    [party, ...(index === 0 ? documentedAs(party, application) : [])].map((each) => ({ party: each, index })),
  );
  const linked = (investor?.wallets ?? []).filter((wallet) => !isLost(wallet)).map(({ address }) => address);
  const wallets = [...new Set([...(round === 0 ? applicant.wallets : []), ...linked])];
  const [past] = await sql<Pick<Dossier, 'confirmed' | 'turnedDown' | 'uncleared'>>(
    manager,
    `select array(select jsonb_build_object('list', details -> 'list', 'id', details -> 'id')
         from compliance_case join case_evidence on case_id = compliance_case.id
         where issuer_id = $1 and ref = $2 and verdict = 'confirmed') as confirmed,
       array(select id from application where issuer_id = $1 and ref = $2 and id <> $3
         and refusal ->> 'code' in ('declined', 'identity-rejected') order by position) as "turnedDown",
       array(select id from compliance_case other where issuer_id = $1 and ref = $2 and application_id is distinct from $3
         and (decision is null or decision = 'reject'
           and exists (select from application where id = other.application_id and status = 'withdrawn'))
         and exists (select from case_evidence
           where case_id = other.id and kind = 'name-hit' and details -> 'topics' ? 'sanction')
         order by position) as uncleared`,
    [issuerId, ref, id],
  );
  return {
    application,
    investor,
    settings: await readScreeningSettings(manager, issuerId),
    names,
    wallets,
    basis: tagOf([round, names, wallets]),
    confirmed: past?.confirmed ?? [],
    turnedDown: past?.turnedDown ?? [],
    uncleared: past?.uncleared ?? [],
  };
}

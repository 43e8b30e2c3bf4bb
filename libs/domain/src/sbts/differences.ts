import { NEVER } from '@gatehouse/chain';
import type { Facts } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { readFacts } from '../ledger';
import { parseConditions, standingOf } from './conditions';
import { type Sbt, sbtsOfRegistry, type Verification } from './sbt';

export interface Difference {
  wallet: string;
  wanted: Verification | null;
  actual: Verification | null;
}

export interface Comparison {
  /** Only the SBTs that differ somewhere. */
  stale: { sbt: Sbt & { address: string }; differences: Difference[] }[];
  /** When the clock next changes what each investor should hold. */
  reviews: { investorId: string; dueAt: number }[];
}

interface Candidate {
  wallet: string;
  /** Null for a wallet that may hold nothing: blocked, lost, being unlinked, or nobody's. */
  owner: (Facts & { id: string; type: string | null }) | null;
}

/** The wallets that the subjects name, that are theirs, or that hold a verification issued to them. */
const CANDIDATES = `
  with named as (
    select unnest($3::text[]) as address
    union select address from wallet where investor_id = any(array(
      select number::bigint from unnest($4::numeric[]) as number where number < 2 ^ 63::numeric))
    union select subject collate "default" from unnest($4::numeric[]::text[]) as number cross join lateral (
      select subject from chain_fact
      where scope = $2 and kind = 'sbt.verification' and value ->> 'investor' = number offset 0) issued)
  select named.address as wallet, (
    select json_build_object('id', investor.id::text, 'type', type, 'country', country, 'accredited', accredited,
      'lists', lists, 'kycLevel', kyc_level, 'kycExpiresAt', floor(extract(epoch from kyc_expires_at)),
      'claims', (select coalesce(json_agg(json_build_object('topic', topic.name, 'attester', attester.name,
          'expiresAt', floor(extract(epoch from expires_at)))), '[]')
        from claim join claim_label topic on topic.number = claim.topic
        join claim_label attester on attester.number = claim.attester
        where investor_id = investor.id and token_id is null))
    from wallet join investor on investor.id = investor_id
    where wallet.issuer_id = $1 and wallet.address = named.address collate "C"
      and not (wallet.blocked or investor.blocked or unlinking) and replaced_by is null) as owner
  from named`;

/** Compares what these investors and wallets should hold at `now`, by the database, with what the ledger shows. */
export async function compareSbts(
  { manager, issuerId, registryId }: { manager: EntityManager; issuerId: string; registryId: string },
  subjects: string[],
  now: number,
): Promise<Comparison> {
  const isWallet = (subject: string): boolean => subject.startsWith('0x');
  const candidates = await sql<Candidate>(manager, CANDIDATES, [
    issuerId,
    registryId,
    subjects.filter(isWallet),
    subjects.filter((subject) => !isWallet(subject)),
  ]);
  const wallets = candidates.map(({ wallet }) => wallet);
  const facts = await readFacts(manager, registryId, 'sbt.verification', wallets);
  const held = new Map(facts.map(({ subject, key, value }) => [`${key} ${subject}`, value]));
  const stale: Comparison['stale'] = [];
  const due = new Map<string, number>();

  for (const { address, ...sbt } of await sbtsOfRegistry(manager, registryId)) {
    if (address === null || sbt.retired) continue;
    const conditions = parseConditions(sbt.conditions);
    const wantedOf = ({ owner }: Candidate): Verification | null => {
      if (!owner || (sbt.investorType !== null && owner.type !== sbt.investorType)) return null;
      const { met, until } = standingOf(conditions, owner, now);
      if (until < (due.get(owner.id) ?? NEVER)) due.set(owner.id, until);
      return met ? { investor: owner.id, expiresAt: Math.min(until, NEVER) } : null;
    };
    const differences = candidates
      .map((candidate) => {
        const { wallet } = candidate;
        return { wallet, wanted: wantedOf(candidate), actual: held.get(`${sbt.number} ${wallet}`) ?? null };
      })
      .filter(({ wanted, actual }) => wanted?.investor !== actual?.investor || wanted?.expiresAt !== actual?.expiresAt);
    if (differences.length > 0) stale.push({ sbt: { ...sbt, address }, differences });
  }
  return { stale, reviews: [...due].map(([investorId, dueAt]) => ({ investorId, dueAt })) };
}

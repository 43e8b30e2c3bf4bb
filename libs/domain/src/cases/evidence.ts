import { tagOf } from '../common';
import type { InvestorType } from '../investors';

export const EVIDENCE_KINDS = ['name-hit', 'listed-wallet', 'delisting', 'risk', 'document'] as const;

/** `accepted` is a risk that a reviewer took, and `resolved` a doubt that ended by itself. */
export const VERDICTS = ['cleared', 'confirmed', 'accepted', 'resolved'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** Someone whose name is screened on an investor's account. */
export interface Party {
  role: 'investor' | 'beneficial-owner';
  name: string;
  type: InvestorType | null;
  birthDate: string | null;
  country: string | null;
}

/** An entry of a list or a vendor, as screening reports it. Whatever else it has is kept too. */
export interface Hit {
  list: string;
  owner: string;
  /** Null for a vendor, which has no versions. */
  version: number | null;
  id: string;
  topics: readonly string[];
  /** Changes when the entry does. */
  fingerprint: string;
}

export interface Finding {
  /** The same finding has the same key. */
  key: string;
  kind: (typeof EVIDENCE_KINDS)[number];
  summary: string;
  details: Record<string, unknown>;
}

export interface Evidence extends Omit<Finding, 'key'> {
  id: string;
  verdict: Verdict | null;
  addedBy: { id: string; name: string };
  addedAt: Date;
}

/** An entry that does not say what it is counts as the worst. */
export function isSanctions(topics: readonly string[]): boolean {
  return topics.length === 0 || topics.includes('sanction');
}

export function topicsOf({ details }: Pick<Finding, 'details'>): string[] {
  return Array.isArray(details.topics) ? details.topics.map(String) : [];
}

export function isSanctionsHit(finding: Pick<Finding, 'kind' | 'details'>): boolean {
  return finding.kind === 'name-hit' && isSanctions(topicsOf(finding));
}

/** "Entry 7 of sdn (version 3)". */
export function entryName({ list, version, id }: Pick<Hit, 'list' | 'version' | 'id'>): string {
  return `entry ${id} of ${list}${version === null ? '' : ` (version ${version})`}`;
}

/** The key holds all that is known of the party and of the entry, so a verdict on it ends when either changes. */
export function nameHitFinding(party: Party, hit: Hit): Finding {
  const { role, name, type, birthDate, country } = party;
  return {
    key: tagOf([role, name, type, birthDate, country, hit.list, hit.owner, hit.id, hit.fingerprint]),
    kind: 'name-hit',
    summary: `${role === 'investor' ? 'The name' : 'The beneficial owner'} "${name}" resembles ${entryName(hit)}.`,
    details: { ...hit, party },
  };
}

export function listedWalletFinding(wallet: string, hit: Hit): Finding {
  return {
    key: tagOf([wallet, hit.list, hit.owner, hit.id]),
    kind: 'listed-wallet',
    summary: `The wallet ${wallet} is in ${entryName(hit)}.`,
    details: { ...hit, wallet },
  };
}

import type { Change } from '../changes';
import { tagOf } from '../common';
import { sql } from '../database';
import { readInvestors } from '../investors';
import { readScreeningSettings } from '../screening-settings';
import { readWallet, setWalletBlock } from '../wallets';
import { type Matter, raiseCase, readMatter, readVerdicts } from './case-store';
import { entryName, type Hit, isSanctions, listedWalletFinding, nameHitFinding, type Party } from './evidence';
import { blockIfInvestor, recordSuspicion } from './sanction';

/**
 * Gives each hit on an investor or its beneficial owner a case, unless a reviewer has judged that very hit.
 * Repeating it while that case is open changes nothing.
 */
export async function recordNameHits(change: Change, ref: string, party: Party, hits: readonly Hit[]): Promise<void> {
  if (hits.length === 0) return;
  const { manager, issuerId } = change;
  const verdicts = await readVerdicts(manager, issuerId, ref);
  const { blockOnNameHit } = await readScreeningSettings(manager, issuerId);
  for (const hit of hits) {
    const finding = nameHitFinding(party, hit);
    const verdict = verdicts.get(finding.key);
    // A match that was confirmed on an applicant must not get in by being written as an investor.
    const isAtLarge = verdict === 'confirmed' && !(await readInvestors(manager, issuerId, [ref])).get(ref)?.blocked;
    if (verdict !== undefined && !isAtLarge) continue;
    const who = party.role === 'investor' ? null : party.name;
    const matter: Matter = { kind: 'name-hit', ref, about: [who, hit.list, hit.owner, hit.id] };
    const open = (await readMatter(manager, issuerId, matter)).find(({ decision }) => decision === null);
    if (open?.keys.includes(finding.key)) continue;

    const isGrave = isSanctions(hit.topics);
    const { id } = await raiseCase(change, matter, isGrave ? 'senior' : 'enhanced', [finding]);
    if (isAtLarge || (isGrave && blockOnNameHit)) await blockIfInvestor(change, ref, id);
  }
}

/**
 * Blocks a listed wallet, and its investor, who could go on with another. Repeating it opens no second case.
 * With `applicant`, the case is about the one who applied with the wallet.
 */
export async function recordListedWallet(
  change: Change,
  address: string,
  hits: readonly Hit[],
  applicant?: { ref: string; applicationId: string },
): Promise<void> {
  if (hits.length === 0) return;
  const { manager, issuerId } = change;
  const { ref: holder, blockedBy } = await readWallet(manager, issuerId, address);
  const ref = applicant?.ref ?? holder;
  const matter: Matter = { kind: 'listed-wallet', ref, about: [address], applicationId: applicant?.applicationId };
  const findings = hits.map((hit) => listedWalletFinding(address, hit));
  const known = (await readMatter(manager, issuerId, matter)).flatMap(({ keys }) => keys);
  if (!applicant && blockedBy.includes('wallet') && findings.every(({ key }) => known.includes(key))) return;

  const { id } = await raiseCase(change, matter, 'enhanced', findings);
  await setWalletBlock(change, address, { blocked: true, reason: `Case ${id}` });
  // Whoever has a lost wallet now is not the investor.
  if (ref !== null && !blockedBy.includes('lost')) await blockIfInvestor(change, ref, id);
  await recordSuspicion(change, id, 'listed-wallet');
}

export interface Delistings {
  list: string;
  owner: string;
  /** The version that no longer has them. */
  version: number;
  entryIds: readonly string[];
  /** In any case. */
  wallets: readonly string[];
}

/** Opens a case for everyone whom these entries or wallets were held against. It lifts no block. */
export async function recordDelistings(change: Change, delistings: Delistings): Promise<void> {
  const { list, owner, version, entryIds, wallets } = delistings;
  const { manager, issuerId } = change;
  const affected = await sql<{ ref: string | null; id: string; wallet: string | null; caseIds: string[] }>(
    manager,
    `select ref, details ->> 'id' as id, details ->> 'wallet' as wallet, array_agg(distinct case_id) as "caseIds"
     from case_evidence evidence join compliance_case on compliance_case.id = case_id
     where evidence.kind in ('name-hit', 'listed-wallet') and details ->> 'list' = $2 and details ->> 'owner' = $3
       and issuer_id = $1 and (decision is null or verdict = 'confirmed' or evidence.kind = 'listed-wallet')
       and (details ->> 'id' = any($4) or lower(details ->> 'wallet') = any($5))
     group by 1, 2, 3`,
    [issuerId, list, owner, entryIds, wallets.map((wallet) => wallet.toLowerCase())],
  );
  for (const { ref, id, wallet, caseIds } of affected) {
    const matter: Matter = { kind: 'delisting', ref, about: [list, owner, id, ref ?? wallet] };
    const key = tagOf([version, wallet]);
    if ((await readMatter(manager, issuerId, matter)).some(({ keys }) => keys.includes(key))) continue;
    const entry = entryName({ list, version: null, id });
    const summary = `Version ${version} no longer has ${wallet === null ? entry : `the wallet ${wallet} in ${entry}`}.`;
    const details = { list, owner, version, id, wallet, caseIds };
    await raiseCase(change, matter, 'enhanced', [{ key, kind: 'delisting', summary, details }]);
  }
}

import type { EntityManager } from 'typeorm';
import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import type { AppliedFact } from '../indexer';
import { notSignedHere, proposedHere } from '../mirror';
import { type ChainWork, Priority } from '../operations';
import { entryOn, type Offering, selectOfferings, workOn } from './offering';

/** What only an operator or the owner can do to an offering, in words, by the kind of fact and whether it was set or removed. */
const WHAT_HAPPENED: Partial<Record<string, [set: string, removed: string]>> = {
  'offering.paused': ['paused', 'unpaused'],
  'offering.bar': ['barred', 'unbarred'],
  'offering.closed': ['closed', 'closed'],
  'offering.notice': ['treasury-named', 'treasury-named'],
  'offering.withdrawal': ['withdrawn', 'withdrawn'],
};

/** A stop that was lifted is put back. One that was added stays, as with a token. */
async function repairsOf(manager: EntityManager, offering: Offering, facts: AppliedFact[]): Promise<ChainWork[]> {
  const lifted = facts.filter(({ value }) => value === null);
  const [wanted] = await sql<{ barred: string[] }>(
    manager,
    `select array(select investor_id::text from holder_terms
       where token_id = token.id and not can_buy_from_offering and investor_id::text = any($2)) as barred
     from token where id = $1 and on_drift = 'repair'`,
    [offering.token.id, lifted.map(({ key }) => key)],
  );
  if (!wanted) return [];
  const work = workOn(offering);
  const repairs = wanted.barred.map((subject): ChainWork => ({
    ...work,
    kind: 'offering.bar',
    subject,
    priority: Priority.revocation,
  }));
  const wasUnpaused = offering.paused && lifted.some(({ kind }) => kind === 'offering.paused');
  return wasUnpaused ? [{ ...work, kind: 'offering.pause', priority: Priority.stop }, ...repairs] : repairs;
}

/** Reports what was done to offerings with an operator's rights, and not by this worker. */
export async function watchHandChanges(manager: EntityManager, facts: AppliedFact[]): Promise<void> {
  const controls = facts.filter(({ kind }) => kind in WHAT_HAPPENED);
  if (controls.length === 0) return;
  const hashes = await notSignedHere(
    manager,
    controls.map(({ log }) => log.transactionHash),
  );
  if (hashes.size === 0) return;
  const isProposed = await proposedHere(manager, [...hashes]);
  const foreign = controls.filter(({ log }) => hashes.has(log.transactionHash) && !isProposed(log));
  const offerings = await selectOfferings(manager, 'token.id = any($1) and offering.address = any($2)', [
    foreign.map(({ scope }) => scope),
    foreign.map(({ subject }) => subject),
  ]);

  for (const offering of offerings) {
    const own = foreign.filter(({ scope, subject }) => scope === offering.token.id && subject === offering.address);
    const change = new Change(manager, workerActor(offering.token.issuerId));
    for (const { kind, key, value, log } of own) {
      const details = {
        change: WHAT_HAPPENED[kind]?.[value === null ? 1 : 0],
        ...(kind === 'offering.bar' && { investor: key }),
        ...(kind === 'offering.notice' && (value as object)),
        transactionHash: log.transactionHash,
      };
      change.audit(...entryOn(offering, 'drift.offering-changed', details));
    }
    await change.enqueue(await repairsOf(manager, offering, own));
    await change.finish();
  }
}

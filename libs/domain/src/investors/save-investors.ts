import type { Change } from '../changes';
import { conflict, type FieldFault, invalidInput } from '../common';
import type { ChainWork } from '../operations';
import { readInvestors } from './investor';
import { issuerOnChain } from './issuer-on-chain';
import {
  auditDetails,
  type InvestorFault,
  type InvestorPlan,
  type InvestorWrite,
  needsChain,
  type Outcome,
  planInvestor,
  revokes,
  warningsOf,
} from './plan-investor';
import { storeFacts, storeLinks, storeUnlinks } from './store-investors';
import { linkConflicts, unlinkConflicts, walletTaken } from './wallet-conflicts';

export interface SaveOptions {
  /** Finds the outcomes and faults, and writes nothing. */
  dryRun?: boolean;
  /** The writes come from a file, so they do not go ahead of other work unless they take KYC away. */
  bulk?: boolean;
  /** Replaces the audit entries' action, and adds to their details. */
  audit?: { action?: string; details?: object };
}

export interface SavedInvestor {
  /** Null for a new investor who was not written. */
  id: string | null;
  outcome: Outcome;
  warnings: FieldFault[];
}

async function faultsOf(change: Change, plans: InvestorPlan[]): Promise<InvestorFault[]> {
  const { manager, issuerId } = change;
  const cannotLink = await linkConflicts(
    manager,
    issuerId,
    plans.flatMap(({ linked }) => linked),
  );
  const cannotUnlink = await unlinkConflicts(
    manager,
    issuerId,
    plans.flatMap(({ unlinked }) => unlinked),
  );
  const refs = new Set<string>();
  return plans.flatMap((plan, index) => {
    const faults = [...plan.faults];
    if (refs.has(plan.ref)) faults.push({ field: 'ref', code: 'invalid-input', message: 'is given twice' });
    refs.add(plan.ref);
    for (const wallet of plan.linked) {
      const fault = cannotLink.get(wallet);
      if (fault) faults.push({ field: 'wallets', wallet, ...fault });
      else cannotLink.set(wallet, walletTaken(plan.ref));
    }
    for (const wallet of plan.unlinked) {
      const fault = cannotUnlink.get(wallet);
      if (fault) faults.push({ field: 'wallets', wallet, ...fault });
    }
    return faults.map((fault) => ({ index, ...fault }));
  });
}

async function store(
  change: Change,
  plans: InvestorPlan[],
  { bulk = false, audit, hasRegistry }: SaveOptions & { hasRegistry: boolean },
): Promise<Map<string, string>> {
  const ids = await storeFacts(change, plans);
  const stored = plans.map((plan) => ({ plan, investorId: ids.get(plan.ref) as string }));
  await storeLinks(
    change,
    stored.flatMap(({ plan, investorId }) => plan.placed.map((link) => ({ ...link, investorId }))),
  );
  await storeUnlinks(
    change,
    plans.flatMap(({ unlinked }) => unlinked),
    !hasRegistry,
  );

  const work: ChainWork[] = [];
  for (const { plan, investorId } of stored) {
    const details = { ...auditDetails(plan), ...audit?.details };
    change.audit(audit?.action ?? `investor.${plan.outcome}`, `investor:${plan.ref}`, details);
    if (needsChain(plan)) work.push({ kind: 'investor', investorId, revokes: revokes(plan, bulk) });
    for (const wallet of plan.unlinked) work.push({ kind: 'unlink', wallet, investorId });
  }
  if (hasRegistry) await change.enqueue(work);
  return ids;
}

/**
 * Creates and updates investors with a fixed number of statements, audits each, and queues the work for the chain.
 * With any fault nothing is written. A change may call it again and again, with some thousands of writes each time.
 */
export async function saveInvestors(
  change: Change,
  writes: InvestorWrite[],
  options: SaveOptions = {},
): Promise<{ results: SavedInvestor[]; faults: InvestorFault[] }> {
  const { hasRegistry, now } = await issuerOnChain(change);
  const known = await readInvestors(
    change.manager,
    change.issuerId,
    writes.map(({ ref }) => ref),
  );
  const plans = writes.map((write) => planInvestor(write, known.get(write.ref), !hasRegistry));
  const faults = await faultsOf(change, plans);

  const due = options.dryRun || faults.length > 0 ? [] : plans.filter(({ outcome }) => outcome !== 'unchanged');
  const ids = due.length > 0 ? await store(change, due, { ...options, hasRegistry }) : undefined;
  const results = plans.map((plan) => ({
    id: plan.before?.id ?? ids?.get(plan.ref) ?? null,
    outcome: plan.outcome,
    warnings: warningsOf(plan, now),
  }));
  return { results, faults };
}

/** Saves one investor, and throws its faults: bad input before any conflict. */
export async function saveInvestor(change: Change, write: InvestorWrite, options?: SaveOptions): Promise<FieldFault[]> {
  const { results, faults } = await saveInvestors(change, [write], options);
  const errorOf = ({ field, wallet, message }: InvestorFault): FieldFault => ({
    path: field,
    message: wallet ? `${wallet} ${message}` : message,
  });
  const invalid = faults.filter(({ code }) => code === 'invalid-input');
  if (invalid.length > 0) throw invalidInput(invalid.map(errorOf));
  const [first] = faults;
  if (first) {
    const subject = first.wallet ? `The wallet ${first.wallet}` : 'The wallets';
    throw conflict(first.code, `${subject} ${first.message}.`, { errors: faults.map(errorOf) });
  }
  return results.flatMap(({ warnings }) => warnings);
}

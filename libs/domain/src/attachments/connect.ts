import { abis, adapterAbi, Counts, probeCalls } from '@gatehouse/chain';
import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { readFactMap } from '../ledger';
import { callAs, deployedToken, nextSeedingStep, type Plan, type PlanContext, type SeedingProgress } from '../mirror';
import type { Task } from '../tasks';
import { tokenSubject } from '../tokens';
import { type AttachedRow, readAttached } from './attached-token';
import { type Connection, connectionCall, connectionOf, connectWork, noteConnection, publishLack } from './connection';
import type { Inspection } from './inspection';
import { describeLack, type Linking } from './links';

type Connecting = Task<'attachment.connect'>;
type Step = Plan<'attachment.connect'>;

/** Completes the inspection of a token that needs an adapter: all its links are still to be made. */
export function connecting(linking: Linking, found: Inspection): Inspection {
  const { missing, obstacles } = describeLack(
    linking,
    linking.links.map(({ link }) => link),
  );
  return {
    ...found,
    missing,
    // Work can queue behind calls that the worker makes itself, and not behind a signature.
    details: { ...found.details, ...(!found.operatorHasRights && { obstacles }) },
    onAttached: (change, tokenId) => change.enqueue([connectWork(tokenId)]),
  };
}

/** Looks at the token and takes the next step, so it serves the first attachment and every repair alike. */
export async function planConnection(context: PlanContext, linking: Linking, task: Connecting): Promise<Step> {
  const { manager, client, head } = context;
  const token = await readAttached(manager, task.work.tokenId);
  const adapter = token.address;
  if (adapter === null) return refuse(task, 'not-deployed', 'The adapter was not deployed.');
  const [answer] = await probeCalls(client, [connectionCall(adapter)], head);
  const connection = await connectionOf(context, linking, token, answer);

  // Transfers wait for the counts, and need not wait for the remaining links.
  const counting = await planCounts(context, task, adapter, connection);
  if (counting) return counting;
  const linkingStep = await planLinks(context, linking, task, token, connection);
  if (linkingStep?.send) return linkingStep;
  await publishLack(context, linking, token, connection);
  // A first connection that waits for its signature is no drift. A repair keeps its drift up to date.
  const repairs = (await readFactMap(manager, token.id, 'drift.attachment', ['connection'])).size > 0;
  if (repairs || !linkingStep) await noteConnection(context, head, linking, token, connection);
  if (linkingStep) return linkingStep;

  if (connection.lacking.length === 0) await resumeRecoveries(context, token);
  return { settled: [task] };
}

async function planLinks(
  context: PlanContext,
  linking: Linking,
  task: Connecting,
  token: AttachedRow,
  { lacking, needed }: Connection,
): Promise<Step | undefined> {
  if (lacking.length === 0) return undefined;
  const { account, calls } = await linking.ownerCalls(context, token, token.address ?? '', lacking);
  const byOperator = account === context.operator;
  if (needed.length === 0 && !byOperator) return undefined;
  if (account === null) {
    const message = `No account is known that could connect the token. ${describeLack(linking, needed).missing.join(' ')}`;
    return refuse(task, 'no-owner', message);
  }
  if (byOperator && (await isContested(context, token))) {
    const message = 'Another issuer has attached this contract too, so the operator will not use its own rights in it.';
    return refuse(task, 'contract-contested', message);
  }
  return callAs(context, task, account, calls);
}

async function planCounts(
  context: PlanContext,
  task: Connecting,
  adapter: string,
  { lacking, counts, missedMoves }: Connection,
): Promise<Step | undefined> {
  const step = (call: { to: string; data: string; changes?: string[] }, progress?: SeedingProgress): Step => ({
    send: { ...call, tasks: [task], partial: { progress: progress ?? null } },
  });
  const onAdapter = (name: string, change: string): Step =>
    step({ to: adapter, data: adapterAbi.encodeFunctionData(name), changes: [change] });

  const reports = !lacking.includes('compliance');
  if (reports ? counts === Counts.stale || missedMoves : counts !== Counts.stale) {
    return onAdapter('restartCounts', `Count the holders behind the adapter ${adapter} anew`);
  }
  if (counts !== Counts.seeding) return undefined;

  const token = await deployedToken(context, task.work.tokenId);
  const answer = await context.client.call(
    { to: token.manager, data: abis.manager.encodeFunctionData('tallies') },
    context.head,
  );
  const [tallies] = abis.manager.decodeFunctionResult('tallies', answer).toArray(true) as [string[]];
  const seed = await nextSeedingStep(context, token, tallies, (task.progress as SeedingProgress | null) ?? undefined);
  return seed
    ? step(seed.call, seed.progress)
    : onAdapter('finishCounts', `Let the counts behind the adapter ${adapter} judge`);
}

/** All issuers share the operator's key, so its rights say nothing of whose the contract is. */
async function isContested({ manager }: PlanContext, token: AttachedRow): Promise<boolean> {
  const others = await sql(
    manager,
    'select from token where network = $1 and attached_address = $2 and standard is not null and standard = $3 and id <> $4',
    [token.network, token.attachedAddress, token.standard, token.id],
  );
  return others.length > 0;
}

/** A recovery passes over a token that is out of its adapter's reach. */
async function resumeRecoveries({ manager }: PlanContext, token: AttachedRow): Promise<void> {
  const waiting = await sql<{ investorId: string }>(
    manager,
    `select distinct investor_id as "investorId" from balance join wallet on issuer_id = $2 and address = balance.wallet
     where token_id = $1 and replaced_by is not null`,
    [token.id, token.issuerId],
  );
  if (waiting.length === 0) return;
  await manager.transaction(async (transaction) => {
    const change = new Change(transaction, workerActor(token.issuerId));
    change.audit('token.recoveries-resumed', tokenSubject(token), { investors: waiting.length });
    await change.enqueue(
      waiting.map(({ investorId }) => ({ kind: 'investor', investorId, revokes: true })),
      token.registryId,
    );
    await change.finish();
  });
}

function refuse(task: Connecting, code: string, message: string): Step {
  return { refused: [{ task, failure: { code, message } }] };
}

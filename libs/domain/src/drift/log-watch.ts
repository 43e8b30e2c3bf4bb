import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { AppliedFact, LedgerChanges } from '../indexer';
import { isLostWrite, notSignedHere, proposedHere } from '../mirror';
import type { NetworkSession } from '../networks';
import { type ChainWork, subjectOf } from '../operations';
import { failTask } from '../tasks';
import { auditDrift, openDrift } from './drift-store';
import { examine, groupBy } from './examine';
import type { Site } from './finding';
import { liftedBy, suspectsOf } from './suspects';

interface Scope {
  id: string;
  issuerId: string;
  registryId: string;
  /** Null for the registry itself. */
  token: { address: string | null; symbol: string; governed: boolean } | null;
}

const WRITTEN_ONCE = ['freeze', 'lockup', 'approval'];

/** Finds, among newly indexed logs, the changes that this worker did not make. Returns how many are drift. */
export async function watchLogs(
  session: NetworkSession,
  manager: EntityManager,
  block: number,
  changes: LedgerChanges,
): Promise<number> {
  // The state of rules changes with every transfer, and a feature watches its own facts.
  const facts = changes.facts.filter(({ kind }) => !/^cell:|^executed$|\./.test(kind));
  const acts = unexplainedActs(changes);
  if (facts.length + acts.length === 0) return 0;
  const foreign = await notSignedHere(
    manager,
    [...facts, ...acts].map(({ log }) => log.transactionHash),
  );
  if (foreign.size === 0) return 0;

  const isProposed = await proposedHere(manager, [...foreign]);
  const isForeign = ({ log }: Pick<AppliedFact, 'log'>): boolean =>
    foreign.has(log.transactionHash) && !isProposed(log);
  const moving = [...acts, ...facts.filter(({ kind }) => kind === 'recovery')];
  const movedIn = new Set(moving.map(({ log }) => log.transactionHash));
  const touched = [
    ...facts.filter(isForeign).map(({ scope }) => scope),
    ...acts.filter(isForeign).map(({ tokenId }) => tokenId),
  ];
  let opened = 0;

  for (const scopes of groupBy(await scopesAround(manager, touched), ({ registryId }) => registryId).values()) {
    const { issuerId, registryId } = scopes[0];
    const site: Site = { manager, issuerId, registryId, operator: session.operator };
    const scopeOf = (id: string): Scope | undefined => scopes.find((scope) => scope.id === id);
    const own = facts.filter((fact) => isForeign(fact) && scopeOf(fact.scope));

    // The ledger follows a move, so nothing differs afterwards; but someone must hear of it, unless the token is
    // only watched and all its moves are someone else's.
    await auditDrift(
      site,
      acts.flatMap(({ tokenId, log, ...move }) => {
        const token = isForeign({ log }) ? scopeOf(tokenId)?.token : undefined;
        const details = { ...move, transactionHash: log.transactionHash };
        return token?.governed ? [{ action: 'drift.move-detected', subject: `token:${token.symbol}`, details }] : [];
      }),
    );
    for (const fact of own) {
      const kind = liftedBy(fact);
      if (kind) await overtake(site, block, kind, kind === 'unblock' ? fact.subject : fact.scope);
    }

    const suspects = own.flatMap((fact) =>
      suspectsOf(fact, {
        tokenId: fact.scope === registryId ? null : fact.scope,
        tokenIdAt: (address) => scopes.find(({ token }) => token?.address === address)?.id,
        movedTokens: movedIn.has(fact.log.transactionHash),
      }),
    );
    const findings = await examine(site, suspects);
    const lostWrites = new Set<string>();
    for (const hash of new Set(findings.map(({ suspect }) => suspect.transactionHash))) {
      if (hash && (await isLostWrite(manager, await session.client.calldataOf(hash), registryId))) lostWrites.add(hash);
    }
    const drift = findings
      .map((finding) => ({ ...finding, lostWrite: lostWrites.has(finding.suspect.transactionHash ?? '') }))
      .filter(({ lostWrite, suspect }) => !(lostWrite && WRITTEN_ONCE.includes(suspect.kind)));
    // Work that was still queued in the backup would put the older state back, as a repair would.
    const undoing = drift.flatMap(({ lostWrite, repair }): ChainWork[] => (lostWrite ? repair : []));
    for (const work of undoing.filter(({ kind }) => kind !== 'block' && kind !== 'pause')) {
      await giveUpSubmitted(site, work);
      await overtake(site, block, work.kind, subjectOf(work), 'tokenId' in work ? work.tokenId : null);
    }
    opened += await openDrift(site, drift);
  }
  return opened;
}

/** An explanation covers one log, so a move that shares a transaction with an explained one is still seen. */
function unexplainedActs({ facts, transfers }: LedgerChanges): LedgerChanges['transfers'] {
  const explained = new Set(
    facts.flatMap(({ explainsMove, scope, log }) =>
      explainsMove ? [`${scope} ${log.transactionHash} ${log.logIndex}`] : [],
    ),
  );
  return transfers.filter(
    ({ kind, tokenId, log }) =>
      kind !== 'transfer' && !explained.has(`${tokenId} ${log.transactionHash} ${log.logIndex + 1}`),
  );
}

/** The registries that these scopes belong to, and all their tokens. */
function scopesAround(manager: EntityManager, ids: string[]): Promise<Scope[]> {
  return sql<Scope>(
    manager,
    `with touched as (
       select id, issuer_id from registry where id = any($1) or id in (select registry_id from token where id = any($1)))
     select id, issuer_id as "issuerId", id as "registryId", null as token from touched
     union all
     select token.id, token.issuer_id, registry_id, json_build_object('address', address, 'symbol', symbol,
       'governed', manager_address is not null)
     from token join touched on touched.id = registry_id`,
    [[...new Set(ids)]],
  );
}

/** A forgotten write has a later nonce than any that this database signed, so those can no longer be mined. */
async function giveUpSubmitted({ manager, registryId }: Site, work: ChainWork): Promise<void> {
  await sql(
    manager,
    `update chain_task set status = 'pending' where registry_id = $1 and kind = $2 and subject = $3 and status = 'submitted'
       and token_id is not distinct from $4`,
    [registryId, work.kind, subjectOf(work), 'tokenId' in work ? work.tokenId : null],
  );
}

/** Fails queued work that was accepted without knowledge of a later change on chain, and would undo it. */
async function overtake(
  site: Site,
  block: number,
  kind: string,
  subject: string,
  tokenId: string | null = null,
): Promise<void> {
  const tasks = await sql<{ id: string }>(
    site.manager,
    `select id from chain_task where registry_id = $1 and kind = $2 and subject = $3 and status = 'pending'
       and ($4::uuid is null or token_id = $4)`,
    [site.registryId, kind, subject, tokenId],
  );
  const message =
    'The chain was changed after this was accepted, and it would undo that. See the sync status, then ask again.';
  for (const { id } of tasks) await failTask(site.manager, id, { code: 'overtaken', message }, block);
}

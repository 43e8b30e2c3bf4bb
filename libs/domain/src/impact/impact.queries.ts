import { createHash, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { paced } from '@gatehouse/files';
import { callKey, eligibilityCalls, formatTime, parsePolicy, type Policy, Replay } from '@gatehouse/modules';
import { LRUCache } from 'lru-cache';
import { DataSource, type EntityManager } from 'typeorm';
import { Catalogue } from '../catalogue';
import { invalidInput, type PageRequest, Slots } from '../common';
import { inSnapshot } from '../database';
import { Activations, activeVersion, findVersion } from '../policies';
import { Standings } from '../standing';
import { findToken, type TokenRef } from '../tokens';
import { HolderComparison } from './holder-impact';
import { ImpactPager, type ImpactPages, type Listings } from './impact-pages';
import type { Listing } from './listing';
import { Parties, readAllApprovals } from './parties';
import { replayHistory } from './past-transfers';

/** Each holds a connection, and every party of a token in memory. */
const RUNS_AT_ONCE = 2;
const RUN_KEPT_MS = 5 * 60_000;
const ITEMS_KEPT = 100_000;

export const REPLAY_NOTE =
  "Holders' own transfers are replayed in order, each on the balances that really preceded it, with today's facts.";

export const REPLAY_METHOD = {
  time: 'Each transfer is judged at the time of its block. The holders are judged now.',
  facts:
    "Investors' facts, wallets, lists, claims, holder dates, lockups and approvals are today's. " +
    'An approval counts with what is left of it, and is not drawn down.',
  ruleState: "Volume and lots build up from the token's first move, as if this version had always been active.",
  refusedTransfers: 'A refused transfer did happen, so it still changes balances and counts, and uses up volume.',
  outsideContracts: 'They are asked now, and their answers stand for all of the past.',
  leftOut:
    'Mints, burns, forced transfers and recoveries are applied and not judged. Pauses, blocks and frozen amounts are ' +
    'the same under every version, and are ignored. So is `checkSpender`, since logs do not name a spender.',
};

interface Basis {
  /** Null for a policy that is not stored. */
  version: number | null;
  activeVersion: number | null;
  at: string;
  block: number;
  holders: number;
}

export interface ImpactView extends Basis, Omit<ImpactPages, 'pastTransfers'> {
  pastTransfers: Omit<ImpactPages['pastTransfers'], 'total'> & {
    replayed: number;
    refused: number;
    note: string;
    method: typeof REPLAY_METHOD;
  };
}

interface Run {
  id: string;
  /** The token and the policy that it is about. */
  subject: string;
  basis: Basis;
  replayed: number;
  listings: Listings;
}

interface Candidate {
  token: TokenRef;
  version: number | null;
  body: unknown;
  policy: Policy;
}

function viewOf({ basis, replayed }: Run, pages: ImpactPages): ImpactView {
  const { total: refused, ...page } = pages.pastTransfers;
  return {
    ...basis,
    ...pages,
    pastTransfers: { replayed, refused, ...page, note: REPLAY_NOTE, method: REPLAY_METHOD },
  };
}

@Injectable()
export class ImpactQueries {
  private readonly slots = new Slots(RUNS_AT_ONCE);
  /** Later pages come from the run that gave the first. Without it they are computed again, and go on from their key. */
  private readonly runs = new LRUCache<string, Run>({
    ttl: RUN_KEPT_MS,
    ttlAutopurge: true,
    maxSize: ITEMS_KEPT,
    sizeCalculation: ({ listings }) =>
      (Object.values(listings) as Listing<unknown>[]).reduce((n, it) => n + it.size, 1),
  });

  constructor(
    private readonly dataSource: DataSource,
    private readonly catalogue: Catalogue,
    private readonly activations: Activations,
    private readonly standings: Standings,
  ) {}

  async ofVersion(issuerId: string, symbol: string, version: number, page: PageRequest): Promise<ImpactView> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const stored = await findVersion(manager, token, version);
    const policy = await this.activations.parseStored(manager, token, stored);
    return this.answer({ token, version, body: stored.body, policy }, page);
  }

  async ofBody(issuerId: string, symbol: string, body: unknown, page: PageRequest): Promise<ImpactView> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    const { policy, faults } = await this.parse(this.dataSource.manager, token, body);
    if (!policy) throw invalidInput(faults);
    return this.answer({ token, version: null, body, policy }, page);
  }

  private async answer(candidate: Candidate, page: PageRequest): Promise<ImpactView> {
    const pager = new ImpactPager(page);
    const { token, version, body } = candidate;
    const subject = createHash('sha256')
      .update(JSON.stringify([token.id, version, body]))
      .digest('hex');
    const kept = this.runs.get(pager.runId ?? '');
    const keptPages = kept?.subject === subject && pager.pages(kept.listings, kept.id);
    if (keptPages) return viewOf(kept, keptPages);

    const listings = pager.emptyListings();
    const free = await this.slots.take();
    const outcome = await inSnapshot(this.dataSource, (manager) => this.run(manager, candidate, listings)).finally(
      free,
    );
    const run = { id: randomUUID(), subject, listings, ...outcome };
    const pages = pager.pages(listings, run.id) as ImpactPages;
    if (Object.values(pages).some(({ nextCursor }) => nextCursor !== null)) this.runs.set(run.id, run);
    return viewOf(run, pages);
  }

  private async run(
    manager: EntityManager,
    { token, version, policy }: Candidate,
    listings: Listings,
  ): Promise<Pick<Run, 'basis' | 'replayed'>> {
    const current = await activeVersion(manager, token);
    const stored = current === null ? null : await findVersion(manager, token, current);
    // While a module of the active version is gone, no check passes, which is as good as having no policy.
    const active = (stored && (await this.parse(manager, token, stored.body)).policy) ?? null;
    const comparison = new HolderComparison(active, policy, token.decimals, listings);
    const replay = new Replay(policy, token.decimals, await readAllApprovals(manager, token));
    const parties = new Parties(replay.state.wallets);

    const survey = await this.standings.survey(manager, token, [active, policy], async (holders, standstill) => {
      const addresses = holders.flatMap(({ wallets }) => wallets.map(({ address }) => address));
      for (const call of eligibilityCalls(policy, addresses)) {
        replay.state.answers.set(callKey(call), standstill.answer(call));
      }
      await paced(holders, (holder) => {
        comparison.addHolder(holder, standstill);
        parties.add(holder);
      });
    });
    const [groupsBefore = [], groupsAfter = []] = survey.groups;
    comparison.addGroups(groupsBefore, groupsAfter);

    await parties.complete(manager, token);
    const replayed = await replayHistory(manager, {
      token,
      policy,
      replay,
      refused: listings.pastTransfers,
      ask: (calls) => this.standings.ask(token.network, calls),
    });
    const { at, block, holders } = survey;
    return { basis: { version, activeVersion: current, at: formatTime(at), block, holders }, replayed };
  }

  private async parse(manager: EntityManager, token: TokenRef, body: unknown): Promise<ReturnType<typeof parsePolicy>> {
    const registry = await this.catalogue.registryFor(manager, token.issuerId);
    return parsePolicy(body, { registry, decimals: token.decimals });
  }
}

import { type Block, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import { DomainError, messageOf } from '../common';
import { sql } from '../database';
import { MustWait, type NetworkSession } from '../networks';
import { OWNER_KINDS, Priority, type WorkKind } from '../operations';
import type { Signer } from '../sender';
import type { Task } from '../tasks';
import { type BatchResult, runBatch } from './batch-runner';
import { Factories } from './factories';
import { lanesWithWork, nextBatch, transactionsInFlight } from './lanes';
import { reviewOwnerCalls } from './owner-calls';
import type { Batch, FeaturePlanners, Lane, MirrorServices, Planner, StandardPlanners } from './plan';
import { PLANNERS } from './planners';

/** Nodes promise an account 16 places in their pool; the rest is left for blocks and pauses. */
const MOST_IN_FLIGHT = 8;
/** With this many in flight, anchors wait, so that they never take the places that other work needs. */
const CROWDED = 3;
/** Nonces are mined in order, so this bounds how many of a lane's transactions a block can find ahead of itself. */
const MOST_IN_FLIGHT_PER_LANE = 3;

/** A block or a pause depends on nothing before it, so it does not wait for a lane's transaction in flight. */
const OVERTAKING: WorkKind[] = ['block', 'pause'];

/** Works through the queues of one network. */
export class Mirror {
  private readonly factories: Factories;
  private troubles?: Map<string, string>;
  /** The block at which each lane's calls for other accounts were last planned. */
  private readonly reviewedAt = new Map<string, string>();

  constructor(
    private readonly session: NetworkSession,
    private readonly signer: Signer,
    private readonly services: MirrorServices,
    private readonly featurePlanners: FeaturePlanners,
    private readonly standardPlanners: StandardPlanners,
  ) {
    this.factories = new Factories(session, signer);
  }

  /** Takes one step in every lane that can take one, and tells whether any did. `head` is indexed. */
  async advance(head: Block): Promise<boolean> {
    const lanes = await lanesWithWork(this.session);
    const troubles = new Map<string, string>();
    let inFlight = lanes.length === 0 ? 0 : await transactionsInFlight(this.session);
    let advanced = false;
    for (const lane of lanes.filter((candidate) => candidate.inFlight < MOST_IN_FLIGHT_PER_LANE)) {
      const overtakingOnly = lane.inFlight > 0 || lane.rebuilding || inFlight >= MOST_IN_FLIGHT;
      const result = await this.advanceLane(lane, head, { overtakingOnly, crowded: inFlight >= CROWDED }, troubles);
      if (result === 'sent') inFlight++;
      advanced ||= result !== 'waiting';
    }
    await this.publish(troubles);
    return advanced;
  }

  private async advanceLane(
    lane: Lane,
    head: Block,
    { overtakingOnly, crowded }: { overtakingOnly: boolean; crowded: boolean },
    troubles: Map<string, string>,
  ): Promise<BatchResult> {
    const { manager, operator } = this.session;
    const unauthorised = lane.deployed && !lane.authorised && !lane.rebuilding;
    if (unauthorised) {
      troubles.set(
        lane.registryId,
        `The operator ${operator} lacks OPERATOR_ROLE in the registry ${lane.registryAddress}`,
      );
      if (overtakingOnly) return 'waiting';
    }
    const onlyKinds: WorkKind[] | null = unauthorised ? OWNER_KINDS : overtakingOnly ? OVERTAKING : null;
    const context = { ...this.session, ...this.services, lane, head, factories: this.factories };
    if (lane.asking && !overtakingOnly) {
      await reviewOwnerCalls(
        context,
        (task) => this.plannerOf(task),
        this.reviewedAt.get(lane.registryId) !== head.hash,
      );
      this.reviewedAt.set(lane.registryId, head.hash);
    }
    for (const waitingTokens: string[] = []; ;) {
      const batch = await nextBatch(manager, lane, { onlyKinds, waitingTokens, crowded });
      if (!batch) return 'waiting';
      const [first, ...others] = batch;
      try {
        const planner = this.plannerOf(first);
        const tasks: Batch<WorkKind> = [first, ...others.slice(0, planner.batchSize - 1)];
        if (await this.signer.proposals?.makeWayFor(lane.registryId, tasks)) return 'advanced';
        return await runBatch(context, this.signer, planner, tasks);
      } catch (error) {
        if (error instanceof RpcUnavailable) throw error;
        this.note(troubles, lane, error);
        if (first.tokenId === null || first.priority === Priority.stop) return 'waiting';
        waitingTokens.push(first.tokenId);
      }
    }
  }

  private plannerOf({ work, standard }: Task): Planner<WorkKind> {
    const own = standard === null ? {} : this.standardPlanners[standard];
    if (!own) throw new MustWait(`This worker is too old to serve a token of the standard "${standard}"`);
    const planners: Partial<Record<string, unknown>> = { ...this.featurePlanners, ...PLANNERS, ...own };
    if (!planners[work.kind]) throw new MustWait(`This worker is too old to do "${work.kind}"`);
    return planners[work.kind] as Planner<WorkKind>;
  }

  private note(troubles: Map<string, string>, { registryId }: Lane, error: unknown): void {
    if (troubles.has(registryId)) return;
    const expected = [MustWait, DomainError, RpcRefusal].some((kind) => error instanceof kind);
    const trouble = expected ? messageOf(error) : 'The worker met an error, which is in its log, and keeps trying';
    troubles.set(registryId, trouble);
    if (this.troubles?.get(registryId) === trouble) return;
    if (expected) this.session.logger.warn({ registryId }, trouble);
    else this.session.logger.error({ registryId, err: error }, 'A task could not be planned');
  }

  private async publish(troubles: Map<string, string>): Promise<void> {
    const before = this.troubles;
    if (before?.size === troubles.size && [...troubles].every(([id, trouble]) => before.get(id) === trouble)) return;
    await sql(
      this.session.manager,
      `update registry set trouble = $2::jsonb ->> id::text
       where network = $1 and trouble is distinct from $2::jsonb ->> id::text`,
      [this.session.network.name, JSON.stringify(Object.fromEntries(troubles))],
    );
    this.troubles = troubles;
  }
}

import { type Block, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import { messageOf } from '../common';
import { DriftWatch } from '../drift';
import { Indexer, ReorgTooDeep } from '../indexer';
import { Mirror, type MirrorServices } from '../mirror';
import { MustWait, type NetworkSession } from '../networks';
import type { Signer } from '../sender';
import { confirmTasks } from '../tasks';
import type { ChainExtension } from './chain-extension';
import { ExtensionHost } from './extension-host';
import { NetworkStatus } from './network-status';
import { startRequestedReindex } from './reindex';
import { Succession } from './succession';

/** A transaction that was just sent is looked for this soon, and then ever more slowly, up to the poll interval. */
const FIRST_LOOK_MS = 5;
const SHORTEST_RETRY_MS = 100;
/** With no new block and no new work, the database is asked no more often than this. */
const IDLE_MS = 500;
const LOOK_FOR_REQUESTS_EVERY_MS = 500;
/** A full comparison goes a page at a time, and leaves the node and the database to others in between. */
const COMPARISON_PAUSE_MS = 100;

/**
 * One worker's time as a network's writer. Everything happens in one loop, in this order: index, settle, plan, send.
 * So a plan is always made on a ledger that holds all the effects of the transactions before it.
 */
export class NetworkShift {
  private readonly status: NetworkStatus;
  private readonly succession: Succession;
  private readonly drift: DriftWatch;
  private readonly features: ExtensionHost;
  private readonly indexer: Indexer;
  private readonly mirror: Mirror;
  private pauseMs = FIRST_LOOK_MS;
  private nextRequestLookAt = 0;
  private idle?: { headHash: string; until: number };

  constructor(
    private readonly session: NetworkSession,
    private readonly signer: Signer,
    services: MirrorServices,
    extensions: ChainExtension[],
  ) {
    this.status = new NetworkStatus(session);
    this.succession = new Succession(session, signer.via);
    this.features = new ExtensionHost(session, extensions);
    this.drift = new DriftWatch(session, this.features.examiners);
    this.indexer = new Indexer(session, [signer, this.succession, this.drift, this.features], this.features.readers);
    this.mirror = new Mirror(session, signer, services, this.features.planners, this.features.standards);
  }

  /** Does one round, and returns how many milliseconds to rest. Throws only when the database is lost. */
  async round(workWasQueued: boolean): Promise<number> {
    const { client, network, logger } = this.session;
    try {
      await this.takeReindexRequest();
      await this.status.ensureWorkable();
      const askedAt = Date.now();
      const head = await client.head();
      this.features.onHead(head, askedAt);
      if (!workWasQueued && this.idle?.headHash === head.hash && Date.now() < this.idle.until) return network.pollMs;
      this.idle = undefined;
      const rest = await this.work(head);
      const { trouble } = this.signer;
      if ((await this.status.report(trouble ?? null, head)) && trouble) logger.warn(trouble);
      return rest;
    } catch (error) {
      if (error instanceof ReorgTooDeep) await this.status.halt(error.message);
      const expected = [MustWait, RpcUnavailable, RpcRefusal, ReorgTooDeep].some((kind) => error instanceof kind);
      if (error instanceof RpcRefusal) client.rotate();
      if (await this.status.report(messageOf(error))) {
        if (expected) logger.warn(messageOf(error));
        else logger.error({ err: error }, 'A round failed, and is tried again');
      }
      return Math.max(network.pollMs, SHORTEST_RETRY_MS);
    }
  }

  private async takeReindexRequest(): Promise<void> {
    if (Date.now() < this.nextRequestLookAt) return;
    this.nextRequestLookAt = Date.now() + LOOK_FOR_REQUESTS_EVERY_MS;
    await startRequestedReindex(this.session);
  }

  private async work(head: Block): Promise<number> {
    const { manager, network } = this.session;
    if (!(await this.indexer.follow(head))) return 0;
    const rebuilding = await this.indexer.backfill(head);
    if (!rebuilding) await this.succession.tend(head);
    const inFlight = await this.signer.tend(head);
    await this.drift.review();
    const advanced = await this.mirror.advance(head);
    await confirmTasks(manager, network.name, head.number - network.confirmations + 1);
    const tending = await this.features.tend(head);

    if (advanced || rebuilding || tending) {
      this.pauseMs = FIRST_LOOK_MS;
      return 0;
    }
    if (await this.drift.compare(head)) return Math.min(network.pollMs, COMPARISON_PAUSE_MS);
    if (!inFlight && !this.features.isBehind(head)) this.idle = { headHash: head.hash, until: Date.now() + IDLE_MS };
    this.pauseMs = Math.min(network.pollMs, inFlight ? this.pauseMs * 3 : network.pollMs);
    return this.pauseMs;
  }
}

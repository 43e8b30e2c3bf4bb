import { type Block, RpcUnavailable, type Stretch } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { messageOf } from '../common';
import type { Examiners } from '../drift';
import type { ChainObserver, FeatureReaders, LedgerChanges } from '../indexer';
import type { FeaturePlanners, StandardPlanners } from '../mirror';
import type { NetworkSession } from '../networks';
import type { ChainExtension, ShiftHooks } from './chain-extension';

const TEND_WITHOUT_BLOCKS_MS = 1000;
/** On a chain with very short blocks, tending after each would slow the mirror down. */
const TEND_AT_MOST_EVERY_MS = 100;

/** The features' extensions on one network, as one. */
export class ExtensionHost implements ChainObserver {
  readonly planners: FeaturePlanners = {};
  readonly standards: StandardPlanners = {};
  readonly readers: FeatureReaders = {};
  readonly examiners: Examiners = {};
  private readonly hooks: ShiftHooks[];
  private readonly troubles = new Map<ShiftHooks, string>();
  private tended?: { headHash: string; at: number };

  constructor(
    private readonly session: NetworkSession,
    extensions: ChainExtension[],
  ) {
    Object.assign(this.planners, ...extensions.map(({ planners }) => planners));
    Object.assign(this.standards, ...extensions.map(({ standards }) => standards));
    Object.assign(this.readers, ...extensions.map(({ readers }) => readers));
    Object.assign(this.examiners, ...extensions.map(({ examiners }) => examiners));
    this.hooks = extensions.flatMap((extension) => extension.onShift?.(session) ?? []);
  }

  onHead(head: Block, askedAt: number): void {
    for (const hooks of this.hooks) hooks.onHead?.(head, askedAt);
  }

  async onBlocks(manager: EntityManager, stretch: Stretch, changes: LedgerChanges): Promise<void> {
    for (const hooks of this.hooks) await hooks.onBlocks?.(manager, stretch, changes);
  }

  async onReorg(manager: EntityManager, ancestor: number): Promise<void> {
    for (const hooks of this.hooks) await hooks.onReorg?.(manager, ancestor);
  }

  /** Whether a block has come that the features have not been shown. */
  isBehind(head: Block): boolean {
    return this.tended?.headHash !== head.hash;
  }

  /** Tells whether a feature has more to do. One that fails stops neither the others nor the mirror. */
  async tend(head: Block): Promise<boolean> {
    const rest = this.isBehind(head) ? TEND_AT_MOST_EVERY_MS : TEND_WITHOUT_BLOCKS_MS;
    if (this.tended && Date.now() < this.tended.at + rest) return false;
    let more = false;
    for (const hooks of this.hooks) {
      try {
        more = (await hooks.tend?.(head)) === true || more;
        this.troubles.delete(hooks);
      } catch (error) {
        if (error instanceof RpcUnavailable) throw error;
        if (this.troubles.get(hooks) !== messageOf(error))
          this.session.logger.error({ err: error }, 'A feature failed, and is tried again');
        this.troubles.set(hooks, messageOf(error));
      }
    }
    this.tended = more ? undefined : { headHash: head.hash, at: Date.now() };
    return more;
  }
}

import type { Block } from '@gatehouse/chain';
import type { Examiners } from '../drift';
import type { ChainObserver, FeatureReaders } from '../indexer';
import type { FeaturePlanners, StandardPlanners } from '../mirror';
import type { NetworkSession } from '../networks';

/** What a feature does in a network's loop, for as long as one worker holds that network. */
export interface ShiftHooks extends Partial<ChainObserver> {
  /** Each time the node is asked for its newest block: it had none newer at `askedAt`, in milliseconds. */
  onHead?(head: Block, askedAt: number): void;
  /**
   * Called with the ledger at `head`: soon after each new block, and about once a second without one. It holds up the
   * network's blocks and pauses, so it does a bounded piece of work, and answers true if there is more.
   */
  tend?(head: Block): Promise<boolean | undefined>;
}

/** How a feature puts contracts of its own under the worker, without the core knowing of it. */
export interface ChainExtension {
  /** For the kinds of work that it adds to `FeaturePayloads`. */
  planners?: FeaturePlanners;
  /** For the standards of attached tokens that it serves. */
  standards?: StandardPlanners;
  /** For the roles in which it has contracts watched. */
  readers?: FeatureReaders;
  /** For the kinds of drift that it opens. */
  examiners?: Examiners;
  onShift?(session: NetworkSession): ShiftHooks;
}

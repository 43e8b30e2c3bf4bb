import { Injectable } from '@nestjs/common';
import type { FeaturePlanners, StandardPlanners } from '../mirror';
import type { NetworkSession } from '../networks';
import { Activations } from '../policies';
import type { StandardName } from '../standards';
import { TransferJudge, watchedDates, watchedPolicies } from '../watching';
import type { ChainExtension, ShiftHooks } from '../worker';
import { compareAttached } from './comparison';
import { planConnection } from './connect';
import { deployAdapter, deployWatch } from './deployments';
import { erc3643Linking } from './erc3643';
import { rewindHistories } from './history';
import type { Linking } from './links';
import { READERS } from './readers';
import { tokenfLinking } from './tokenf';

const LINKINGS: Partial<Record<StandardName, Linking>> = { erc3643: erc3643Linking, tokenf: tokenfLinking };

/** On a chain with very short blocks, comparing after each would slow the mirror down. */
const COMPARE_AT_MOST_EVERY_MS = 500;

/** An adapter takes the calls of a token of our own, so all its other work needs no planner of its own. */
@Injectable()
export class AttachmentExtension implements ChainExtension {
  /** A connection can fail or be cancelled without a new block, and the comparison has to find that. */
  private connectingSteps = 0;

  readonly readers = READERS;

  readonly standards: StandardPlanners = {
    erc3643: { deploy: deployAdapter('erc3643') },
    tokenf: { deploy: deployAdapter('tokenf') },
    erc20: { deploy: deployWatch, policy: watchedPolicies, 'holder-dates': watchedDates },
  };

  readonly planners: FeaturePlanners = {
    'attachment.connect': {
      batchSize: 1,
      plan: (context, [task]) => {
        this.connectingSteps += 1;
        const linking = task.standard && LINKINGS[task.standard];
        if (!linking) throw new Error('The token has no adapter to connect.');
        return planConnection(context, linking, task);
      },
    },
  };

  constructor(private readonly activations: Activations) {}

  onShift(session: NetworkSession): ShiftHooks {
    const { network } = session;
    const judge = new TransferJudge(session, this.activations);
    let compared = { state: '', at: 0 };
    return {
      onBlocks: (manager, _stretch, changes) => judge.onBlocks(manager, changes),

      async onReorg(manager, ancestor) {
        await rewindHistories(manager, network.name, ancestor);
        await judge.onReorg(manager, ancestor);
      },

      tend: async (head) => {
        const more = await judge.tend(head);
        const state = `${head.hash} ${this.connectingSteps}`;
        if (state !== compared.state && Date.now() >= compared.at + COMPARE_AT_MOST_EVERY_MS) {
          compared = { state, at: Date.now() };
          await compareAttached(session, head, LINKINGS);
        }
        return more;
      },
    };
  }
}

import { Injectable } from '@nestjs/common';
import type { FeaturePlanners, StandardPlanners } from '../mirror';
import type { NetworkSession } from '../networks';
import { Activations } from '../policies';
import type { StandardName } from '../standards';
import { TransferJudge, watchedDates, watchedPolicies } from '../watching';
import type { ChainExtension, ShiftHooks } from '../worker';
import { Comparison } from './comparison';
import { planConnection } from './connect';
import { deployAdapter, deployWatch } from './deployments';
import { erc3643Linking } from './erc3643';
import { rewindHistories } from './history';
import type { Linking } from './links';
import { READERS } from './readers';
import { tokenfLinking } from './tokenf';

const LINKINGS: Partial<Record<StandardName, Linking>> = { erc3643: erc3643Linking, tokenf: tokenfLinking };

/** An adapter takes the calls of a token of our own, so all its other work needs no planner of its own. */
@Injectable()
export class AttachmentExtension implements ChainExtension {
  /** By network, the tokens whose connection has taken a step since they were last compared. */
  private readonly connecting = new Map<string, Set<string>>();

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
        this.connecting.get(context.network.name)?.add(task.work.tokenId);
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
    const connecting = new Set<string>();
    this.connecting.set(network.name, connecting);
    const comparison = new Comparison(session, LINKINGS, connecting);
    return {
      onHead: (head, askedAt) => judge.onHead(head, askedAt),

      onBlocks(manager, stretch, changes) {
        comparison.onBlocks(stretch);
        return judge.onBlocks(manager, changes);
      },

      async onReorg(manager, ancestor) {
        comparison.onReorg();
        await rewindHistories(manager, network.name, ancestor);
        await judge.onReorg(manager, ancestor);
      },

      async tend(head) {
        const more = await judge.tend(head);
        await comparison.tend(head);
        return more;
      },
    };
  }
}

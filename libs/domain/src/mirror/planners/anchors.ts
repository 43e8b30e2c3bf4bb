import { anchorCalldata, anchorRegistryOf } from '@gatehouse/chain';
import type { Planner } from '../plan';
import { executeOnce, registryAddress } from '../targets';

/** The ledger does not follow anchors, so one that ran unseen is sent again, and the contract skips it. */
export const anchors: Planner<'anchor'> = {
  batchSize: 10,

  plan(context, tasks) {
    const registry = registryAddress(context);
    const data = executeOnce(tasks, ({ work }) => anchorCalldata(registry, work.anchored));
    return Promise.resolve({ send: { to: anchorRegistryOf(registry), data, tasks } });
  },
};

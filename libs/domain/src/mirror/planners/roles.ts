import { abis } from '@gatehouse/chain';
import { readFacts } from '../../ledger';
import type { Planner } from '../plan';
import { registryAddress } from '../targets';

export const roles: Planner<'role'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { wallet, role, granted } = task.work;
    const held = await readFacts(context.manager, context.lane.registryId, 'role', [wallet]);
    if (held.some(({ key }) => BigInt(key) === BigInt(role)) === granted) return { settled: [task] };
    const data = granted
      ? abis.registry.encodeFunctionData('grantRole', [role, wallet])
      : abis.registry.encodeFunctionData('revokeRole', [role, wallet]);
    return { send: { to: registryAddress(context), data, tasks: [task] } };
  },
};

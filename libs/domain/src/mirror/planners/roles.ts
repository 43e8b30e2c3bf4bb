import { abis, type ContractCall, ROLE_IDS } from '@gatehouse/chain';
import { MustWait } from '../../networks';
import { type Control, distrust, lackedRoles, OPERATING_ROLES, readControl, trust } from '../../registries';
import { simulate } from '../../sender';
import type { Task } from '../../tasks';
import { callAs } from '../owner-calls';
import type { Plan, PlanContext, Planner } from '../plan';
import { registryAddress } from '../targets';

// An account is trusted with a role before it can get it, and until it has lost it, so that no step counts as drift.

const OWNERSHIP = [ROLE_IDS.DEFAULT_ADMIN_ROLE];
const ALL_ROLES = Object.values(ROLE_IDS);

const encode = {
  grant: (role: string, account: string): string => abis.registry.encodeFunctionData('grantRole', [role, account]),
  revoke: (role: string, account: string): string => abis.registry.encodeFunctionData('revokeRole', [role, account]),
  nominate: (account: string): string => abis.registry.encodeFunctionData('beginDefaultAdminTransfer', [account]),
  takeBack: (): string => abis.registry.encodeFunctionData('cancelDefaultAdminTransfer'),
  accept: (): string => abis.registry.encodeFunctionData('acceptDefaultAdminTransfer'),
};

function onRegistry(context: PlanContext, ...calldata: string[]): ContractCall[] {
  return calldata.map((data) => ({ to: registryAddress(context), data }));
}

export const roles: Planner<'role'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane, operator } = context;
    const { wallet, role, granted } = task.work;
    const control = await readControl(manager, lane.registryId);
    if (granted && wallet !== operator) await trust(manager, lane.registryId, wallet, [role]);
    if ((control.roles.get(wallet)?.includes(role) ?? false) === granted) {
      if (!granted) await distrust(manager, lane.registryId, wallet, [role]);
      return { settled: [task] };
    }
    // It was asked for before that account became the operator.
    if (!granted && wallet === operator) return { refused: [{ task, failure: inUse(wallet) }] };
    const data = granted ? encode.grant(role, wallet) : encode.revoke(role, wallet);
    return callAs(context, task, control.owner, onRegistry(context, data));
  },

  async onRevert(manager, { lane }, { work }) {
    if (work.granted) await distrust(manager, lane.registryId, work.wallet, [work.role]);
    return 'fail';
  },
};

/** The owner nominates, and the nominee accepts. A cancelled hand-over ends only when nobody can accept any more. */
export const handOvers: Planner<'owner'> = {
  batchSize: 1,
  undoesCancelled: true,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const { wallet, previous } = task.work;
    const control = await readControl(manager, lane.registryId);
    if (control.owner === wallet) {
      await trust(manager, lane.registryId, wallet, OWNERSHIP);
      await distrust(manager, lane.registryId, previous, OWNERSHIP);
      return { settled: [task] };
    }
    if (task.refusal && control.nominee !== wallet) {
      await distrust(manager, lane.registryId, wallet, OWNERSHIP);
      return { refused: [{ task, failure: task.refusal }] };
    }
    if (task.refusal) return callAs(context, task, control.owner, onRegistry(context, encode.takeBack()));
    await trust(manager, lane.registryId, wallet, OWNERSHIP);
    return passOwnership(context, task, control, wallet);
  },

  async onRevert(manager, { lane }, { work }) {
    await distrust(manager, lane.registryId, work.wallet, OWNERSHIP);
    return 'fail';
  },
};

/** Gives the next operator what the present one has: its roles, and the offer of ownership if it is the owner. */
export const successors: Planner<'successor'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane, operator } = context;
    const { wallet } = task.work;
    const control = await readControl(manager, lane.registryId);
    const calldata = lackedRoles(control, wallet).map((role) => encode.grant(role, wallet));
    if (wallet !== operator) {
      // A registry has one nominee at a time, and the issuer's own goes first.
      const inherits = control.owner === operator && control.handOver === null;
      await trust(manager, lane.registryId, wallet, inherits ? ALL_ROLES : OPERATING_ROLES);
      if (inherits && control.nominee !== wallet) calldata.push(encode.nominate(wallet));
    }
    if (calldata.length === 0) return { settled: [task] };
    return callAs(context, task, control.owner, onRegistry(context, ...calldata));
  },
};

/** Takes everything from a former operator, or from a next one that never came. */
export const retirements: Planner<'retire'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane, operator } = context;
    const { wallet, ownsAsOperator } = task.work;
    if (wallet === operator) return { refused: [{ task, failure: inUse(wallet) }] };
    const control = await readControl(manager, lane.registryId);
    if (ownsAsOperator && control.owner === wallet && control.handOver === null) {
      return passOwnership(context, task, control, operator);
    }
    const held = OPERATING_ROLES.filter((role) => !lackedRoles(control, wallet).includes(role));
    const calldata = held.map((role) => encode.revoke(role, wallet));
    const handingOver = control.handOver?.owner === wallet;
    if (control.nominee === wallet && !handingOver) calldata.push(encode.takeBack());
    if (calldata.length > 0) return callAs(context, task, control.owner, onRegistry(context, ...calldata));

    await distrust(
      manager,
      lane.registryId,
      wallet,
      control.owner === wallet || handingOver ? OPERATING_ROLES : ALL_ROLES,
    );
    return { settled: [task] };
  },
};

async function passOwnership<Kind extends 'owner' | 'retire'>(
  context: PlanContext,
  task: Task<Kind>,
  { owner, nominee }: Control,
  to: string,
): Promise<Plan<Kind>> {
  if (nominee !== to) return callAs(context, task, owner, onRegistry(context, encode.nominate(to)));
  const plan = callAs(context, task, to, onRegistry(context, encode.accept()));
  const { revert } = plan.send ? await simulate(context, plan.send, context.head) : {};
  if (revert?.name === 'AccessControlEnforcedDefaultAdminDelay') {
    throw new MustWait('Ownership can be accepted only a second after it was offered');
  }
  return plan;
}

function inUse(wallet: string): { code: string; message: string } {
  return { code: 'operator-in-use', message: `${wallet} keeps its roles, because the worker signs as it.` };
}

import type { Block, ContractCall, Revert } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import type { MoveJudge } from '../checks';
import type { NetworkSession } from '../networks';
import type { Failure, FeatureKind, WorkKind } from '../operations';
import type { Activations } from '../policies';
import type { StandardName } from '../standards';
import type { Task } from '../tasks';
import type { Factories } from './factories';

/** An issuer's queue on one network. Its tasks go one transaction at a time, so each is planned on the effects of the last. */
export interface Lane {
  registryId: string;
  issuerId: string;
  registryAddress: string | null;
  /** Transactions of this lane that are signed and not yet indexed. */
  inFlight: number;
  /** Proposals that wait for the operator's Safe. Only blocks, pauses, freezes and revocations go past them. */
  onOffer: number;
  /** Someone may hold a withdrawn proposal. Until it is voided, no task of the lane can be said to have ended. */
  atLarge: boolean;
  /** Tasks wait beside the queue for the signature of another account. */
  asking: boolean;
  /** Part of its ledger is being read again from logs. */
  rebuilding: boolean;
  deployed: boolean;
  /** The operator has its role in the registry. */
  authorised: boolean;
}

export interface MirrorServices {
  activations: Activations;
  moveJudge: MoveJudge;
}

export interface PlanContext extends NetworkSession, MirrorServices {
  lane: Lane;
  /** The newest block, which the ledger has indexed. */
  head: Block;
  factories: Factories;
}

export interface Sending<Kind extends WorkKind> {
  to: string;
  data: string;
  tasks: Task<Kind>[];
  /** For a deployment, the last address that gets code. */
  creates?: string;
  /** What people who sign it should read, where the calldata does not tell. */
  changes?: string[];
  /** One of several transactions: afterwards its task is planned again, with this as its `progress`. */
  partial?: { progress?: unknown };
}

/** Calls that another account has to make. See `callAs`. */
export interface Asking<Kind extends WorkKind> {
  task: Task<Kind>;
  account: string;
  calls: (ContractCall & { changes?: string[] })[];
}

/** A task that a plan does not name stays in the queue. */
export interface Plan<Kind extends WorkKind> {
  /** The chain has these already. */
  settled?: Task<Kind>[];
  refused?: { task: Task<Kind>; failure: Failure }[];
  send?: Sending<Kind>;
  ask?: Asking<Kind>;
  /** The planner changed the queue itself, so it is worth another look at once. */
  reordered?: true;
}

/** Turns tasks of one kind and token into at most one transaction: the difference between wanted and actual. */
export interface Planner<Kind extends WorkKind> {
  /** The most tasks to try in one transaction; fewer go if they need too much gas. */
  batchSize: number;
  /** It is given cancelled tasks, to take back what they began before it refuses them. */
  undoesCancelled?: true;
  plan(context: PlanContext, tasks: Batch<Kind>): Promise<Plan<Kind>>;
  /** Brings the database back in line with a chain that has refused. Runs in the transaction that fails the task. */
  onRevert?(manager: EntityManager, context: PlanContext, task: Task<Kind>, revert: Revert): Promise<'fail' | 'retry'>;
}

export type FeaturePlanners = { [Kind in FeatureKind]?: Planner<Kind> };

/** For the tokens of a standard, the planners that take the place of the usual ones. */
export type StandardPlanners = Partial<Record<StandardName, { [Kind in WorkKind]?: Planner<Kind> }>>;

export type Batch<Kind extends WorkKind> = [Task<Kind>, ...Task<Kind>[]];

/** The usual plan: one call for the tasks that `needed` picks, and the others are settled. */
export function sendFor<Kind extends WorkKind>(
  tasks: Task<Kind>[],
  needed: (task: Task<Kind>) => boolean,
  call: (tasks: Task<Kind>[]) => { to: string; data: string },
): Plan<Kind> {
  const carried = tasks.filter(needed);
  const settled = tasks.filter((task) => !carried.includes(task));
  return carried.length === 0 ? { settled } : { settled, send: { ...call(carried), tasks: carried } };
}

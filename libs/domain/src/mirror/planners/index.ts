import type { CoreWork } from '../../operations';
import type { Planner } from '../plan';
import { anchors } from './anchors';
import { blocks, unblocks } from './blocks';
import { claims } from './claims';
import { deployments } from './deployments';
import { freezes } from './freezes';
import { investors } from './investors';
import { moves } from './moves';
import { pauses, unpauses } from './pauses';
import { policies } from './policies';
import { handOvers, retirements, roles, successors } from './roles';
import { approvals, holderDates, lockups } from './terms';
import { unlinks } from './unlinks';

export const PLANNERS: { [Kind in CoreWork['kind']]: Planner<Kind> | Planner<'mint' | 'burn' | 'forced'> } = {
  deploy: deployments,
  policy: policies,
  investor: investors,
  unlink: unlinks,
  claims,
  role: roles,
  owner: handOvers,
  successor: successors,
  retire: retirements,
  block: blocks,
  unblock: unblocks,
  pause: pauses,
  unpause: unpauses,
  freeze: freezes,
  'holder-dates': holderDates,
  lockup: lockups,
  approval: approvals,
  mint: moves,
  burn: moves,
  forced: moves,
  anchor: anchors,
};

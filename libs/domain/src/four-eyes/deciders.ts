import { forbidden, mayCall, type Principal } from '../access';
import type { StoredProposal } from './proposal';

/** A compliance officer decides on anything, and everyone else on what they could have asked for themselves. */
export function requireDecider({ roles }: StoredProposal, decider: Principal): void {
  const deciders = [...new Set([...roles, 'compliance' as const])];
  if (!mayCall(decider.roles, deciders)) throw forbidden(`This proposal needs the role ${deciders.join(' or ')}.`);
}

import { paced } from '@gatehouse/files';
import { type Breach, groupBreaches, groupCalls, MissingState, type Policy, type Standstill } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { KeyedHolder, Survey } from '../standing';
import type { TokenRef } from '../tokens';
import {
  type Mark,
  type PolicyChange,
  readLastGroupChange,
  readOwnSteps,
  readOwnWallets,
  readSupplyChanges,
  type Step,
} from './history';
import { Rewind } from './rewind';
import { groupKey, identityOf, type Onset } from './violation';

/** A holder or a group that is in breach now, with the starts that could be found since the last scan. */
export interface Finding {
  key: string;
  balance: string | null;
  breaches: Breach[];
  onsets: Map<string, Onset>;
}

export interface Offender {
  holder: KeyedHolder;
  breaches: Breach[];
  standstill: Standstill;
}

export interface Period {
  manager: EntityManager;
  token: TokenRef;
  mark: Mark;
  policy: Policy | null;
  policyChanges: PolicyChange[];
}

/** An earlier policy may ask what nobody has asked now. The answer is then unknown. */
function lenient(standstill: Standstill): Standstill {
  const answer: Standstill['answer'] = (call) => {
    try {
      return standstill.answer(call);
    } catch (error) {
      if (error instanceof MissingState) return { success: false, data: '0x' };
      throw error;
    }
  };
  return { ...standstill, answer };
}

const newestFirst = (a: Step, b: Step): number => b.at - a.at;

/** Both are sorted. Lazy, since most walks end after a step or two, and the shared steps can be many. */
function* merged(own: Step[], shared: Step[]): Generator<Step> {
  let index = 0;
  for (const step of own) {
    for (let other = shared[index]; other && other.at > step.at; other = shared[++index]) yield other;
    yield step;
  }
  while (index < shared.length) yield shared[index++] as Step;
}

export async function dateOffenders(period: Period, offenders: Offender[]): Promise<Finding[]> {
  if (offenders.length === 0) return [];
  const { manager, token, mark, policy, policyChanges } = period;
  const wallets = await readOwnWallets(
    manager,
    token,
    offenders.map(({ holder }) => holder),
  );
  const ownSteps = await readOwnSteps(manager, token, mark, wallets);
  const withSupply = [...policyChanges, ...(await readSupplyChanges(manager, token, mark))].sort(newestFirst);

  const findings: Finding[] = [];
  await paced(offenders, ({ holder, breaches, standstill }) => {
    const { key } = holder;
    const balance = holder.investor.holding.toString();
    // Only a cap can depend on the supply.
    const shared = breaches.some(({ rule }) => rule !== undefined) ? withSupply : policyChanges;
    const steps = merged(ownSteps.get(key)?.sort(newestFirst) ?? [], shared);
    const present = { symbol: token.symbol, policy, standstill: lenient(standstill), wallets, from: mark.at };
    findings.push({ key, balance, breaches, onsets: new Rewind(holder, present).onsetsOf(breaches, steps) });
  });
  return findings;
}

/**
 * A group's past is not replayed. Its breach began no later than the last change that could have caused it, and
 * exactly then if there was no other, or if that change was a policy whose predecessor had no such breach.
 */
export async function dateGroups(
  { manager, token, mark, policy, policyChanges }: Period,
  survey: Survey,
): Promise<Finding[]> {
  const [breaches = []] = survey.groups;
  if (breaches.length === 0) return [];
  const change = await readLastGroupChange(manager, token, mark);
  const [switched] = policyChanges;
  const earlier = groupBreaches(switched?.before ?? null, survey.census, lenient(survey.standstill)).map(identityOf);
  const onset = (at: number, sinceExact: boolean): Onset => ({
    since: Math.min(survey.at, Math.max(Math.floor(at), mark.at)),
    sinceExact,
  });
  const onsetOf = (identity: string): Onset | undefined => {
    if (groupCalls(policy).length > 0) return undefined;
    if (switched && switched.at >= (change?.at ?? 0)) return onset(switched.at, !earlier.includes(identity));
    return change && onset(change.at, change.only && !switched);
  };
  return breaches.map((breach) => {
    const found = onsetOf(identityOf(breach));
    return {
      key: groupKey(breach),
      balance: null,
      breaches: [breach],
      onsets: new Map(found && [[identityOf(breach), found]]),
    };
  });
}

import type { Condition, ModuleDefinition, Reference } from '../definition';
import { groupsIn } from './group';
import type { Policy, Rule } from './policy';

export interface ConditionList {
  conditions: readonly Condition[];
  path: string;
}

export function optionLists(policy: Policy): ConditionList[] {
  return policy.options.map(({ require }, index) => ({ conditions: require, path: `eligibility[${index}].require` }));
}

export function whenLists({ when }: Rule, path: string): ConditionList[] {
  return [
    { conditions: when.sender, path: `${path}.when.sender` },
    { conditions: when.receiver, path: `${path}.when.receiver` },
  ];
}

export function groupLists({ params }: Rule, rulePath: string): ConditionList[] {
  return groupsIn(params, `${rulePath}.params`).map(({ group, path }) => ({ conditions: group.conditions, path }));
}

function ofEntry({ module, params }: { module: ModuleDefinition; params: unknown }, path: string): Reference[] {
  const named = module.references?.(params) ?? [];
  return [
    { kind: 'module', name: module.name, path: `${path}.module` },
    ...named.map((reference) => ({ ...reference, path: `${path}.params.${reference.path}` })),
  ];
}

function ofList({ conditions, path }: ConditionList): Reference[] {
  return conditions.flatMap((condition, index) => ofEntry(condition, `${path}[${index}]`));
}

/** Everything outside itself that a policy names, once for each place where it does. */
export function policyReferences(policy: Policy): Reference[] {
  const ofRules = policy.rules.flatMap((rule, index) => {
    const path = `rules[${index}]`;
    return [
      ...ofEntry(rule, path),
      ...[...groupLists(rule, path), ...whenLists(rule, path)].flatMap(ofList),
      ...rule.exempt.map((name, place): Reference => ({ kind: 'investor', name, path: `${path}.exempt[${place}]` })),
    ];
  });
  return [...optionLists(policy).flatMap(ofList), ...ofRules];
}

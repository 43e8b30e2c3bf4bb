import type { Policy } from '../policy/policy';

/** For each stateful rule of an activated policy, by id: whose state it uses. Plain JSON. */
export type Generations = Record<string, { generation: number; signature: string }>;

/** More than a policy has rules, so that no two activations share a generation. */
const GENERATIONS_PER_ACTIVATION = 32;

export function generationOf(generations: Generations | null, id: string): Generations[string] | undefined {
  return generations && Object.hasOwn(generations, id) ? generations[id] : undefined;
}

/**
 * Decides which stateful rules keep their state. `previous` is this function's answer at the token's last activation,
 * whether or not that one reached the chain; `activation` rises with each activation and is never used twice.
 */
export function assignGenerations(policy: Policy, previous: Generations | null, activation: number): Generations {
  const entries = policy.rules.flatMap(({ id, module, params }, index): [string, Generations[string]][] => {
    if (!module.stateKey) return [];
    const signature = `${module.name}:${module.stateKey(params)}`;
    const before = generationOf(previous, id);
    const fresh = activation * GENERATIONS_PER_ACTIVATION + index;
    return [[id, { generation: before?.signature === signature ? before.generation : fresh, signature }]];
  });
  return Object.fromEntries(entries);
}

import { AbiCoder, id as keccakOfText } from 'ethers';
import type { Condition, ModuleDefinition } from '../definition';
import type { AbiValues, ContractEncoding, EncodingContext, FactBits, FactTest, Names } from '../encoding';
import type { Policy, Rule } from '../policy/policy';
import type { Operation } from '../state';
import { type Generations, generationOf } from './generations';
import type { ContractCode, PlannedConditions, PlannedOption, PlannedRule, PolicyPlan } from './plan';

export const OPERATION_BITS: Record<Operation, number> = { mint: 1, transfer: 2, burn: 4, forced: 8 };
const SUBJECTS = { sender: 1, receiver: 2, 'each party': 3 } as const;

/** Turns a policy into what must be deployed and sent. The same input always gives the same plan. */
export function compilePolicy(policy: Policy, names: Names & { generations: Generations }): PolicyPlan {
  const context = contextOf(names);
  const plan = {
    checkSpender: policy.checkSpender,
    options: policy.options.map(({ require }) => compileConditions(require, context, true)),
    rules: policy.rules.map((rule) => compileRule(rule, context, names.generations)),
  };
  const text = JSON.stringify(plan, (_, value: unknown) => (typeof value === 'bigint' ? value.toString() : value));
  return { hash: keccakOfText(text), ...plan };
}

/**
 * A policy's options for a checker that is not a token's manager. Outside SBTs are asked from within each option's
 * own contract, so that one which reverts fails only that option, whatever the checker would do.
 */
export function compileEligibility({ options }: Pick<Policy, 'options'>, names: Names): PlannedOption[] {
  const context = contextOf(names);
  return options.map(({ require }) => compileConditions(require, context, false));
}

function contextOf(names: Names): EncodingContext {
  const context: EncodingContext = {
    token: names.token,
    list: (name) => names.list(name),
    topic: (name) => names.topic(name),
    attester: (name) => names.attester(name),
    investor: (ref) => names.investor(ref),
    group: ({ conditions }) => compileConditions(conditions, context, false).conditions.facts,
  };
  return context;
}

function split(args: AbiValues): { types: string[]; values: unknown[] } {
  return { types: args.map(([type]) => type), values: args.map(([, value]) => value) };
}

function encode(args: AbiValues): string {
  const { types, values } = split(args);
  return AbiCoder.defaultAbiCoder().encode(types, values);
}

function codeOf({ name, bytecode }: ModuleDefinition, { contract }: ContractEncoding): ContractCode {
  if (bytecode) return { bytecode };
  if (contract) return { name: contract };
  throw new Error(`The module "${name}" has neither a contract nor bytecode`);
}

function mergeFacts(parts: readonly FactBits[]): FactTest {
  const union = (field: 'mustSet' | 'mustClear' | 'barredCountries'): bigint =>
    parts.reduce((bits, part) => bits | (part[field] ?? 0n), 0n);
  const word = (index: bigint): bigint => BigInt.asUintN(256, union('barredCountries') >> (256n * index));
  return {
    mustSet: union('mustSet'),
    mustClear: union('mustClear'),
    minLevel: Math.max(0, ...parts.map(({ minLevel }) => minLevel ?? 0)),
    barredCountries: [word(0n), word(1n), word(2n), word(3n)],
  };
}

function compileConditions(
  conditions: readonly Condition[],
  context: EncodingContext,
  inOption: boolean,
): PlannedOption {
  const facts: FactBits[] = [];
  const calls: PlannedConditions['calls'] = [];
  const outsideSbts = new Set<string>();
  for (const { module, params } of conditions) {
    const encoding = module.encode(params, context);
    if ('facts' in encoding) facts.push(encoding.facts);
    else if (inOption && encoding.sbt) outsideSbts.add(encoding.sbt);
    else {
      const contract = { code: codeOf(module, encoding), constructorArgs: null, generation: null };
      calls.push({ module: contract, params: encode(encoding.params) });
    }
  }
  return { conditions: { facts: mergeFacts(facts), calls }, outsideSbts: [...outsideSbts] };
}

/** The bit of `hookOn` above those of the operations; see `AttachedManager`. */
const IGNORES_HOLDINGS = 16;

function maskOf(operations: readonly Operation[]): number {
  return operations.reduce((mask, operation) => mask | OPERATION_BITS[operation], 0);
}

function compileRule(rule: Rule, context: EncodingContext, generations: Generations): PlannedRule {
  const { id, module, on, when, check } = rule;
  const encoding = module.encode(rule.params, context);
  const generation = module.stateKey ? generationOf(generations, id)?.generation : null;
  if (generation === undefined) throw new Error(`The rule "${id}" keeps state, and was given no generation`);
  const tally = encoding.tally ?? false;
  const hookOn = encoding.hookOn ?? [
    ...(check.record ? on : []),
    ...(check.strike ? (['burn', 'forced'] as const) : []),
  ];
  return {
    id,
    module: {
      code: codeOf(module, encoding),
      constructorArgs: tally || generation !== null ? split(encoding.constructorArgs ?? []) : null,
      generation,
    },
    tally,
    params: encode(encoding.params),
    checkOn: maskOf(on),
    hookOn: maskOf(hookOn) | (encoding.hookIgnoresHoldings ? IGNORES_HOLDINGS : 0),
    subject: module.subject ? SUBJECTS[module.subject] : 0,
    whenSender: compileConditions(when.sender, context, false).conditions,
    whenReceiver: compileConditions(when.receiver, context, false).conditions,
    exempt: [...new Set(rule.exempt)].map((ref) => context.investor(ref)),
  };
}

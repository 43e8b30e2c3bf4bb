import type { ContractCode, PlannedConditions, PlannedContract, PlannedRule, PolicyPlan } from '@gatehouse/modules';
import { AbiCoder, ZeroAddress, toBeHex } from 'ethers';
import { planDeployment, withArguments } from './contracts/create2';
import * as generated from './generated';
import type { ConditionsStruct } from './generated/EligibilityOption';
import type { PolicyStruct } from './generated/TransferManager';

export interface PolicySite {
  factory: string;
  registry: string;
  token: string;
  /** Where a stateful rule already lives. It stays there, with its state, under a new factory or a new release. */
  existing?: (ruleId: string, generation: number) => string | undefined;
}

export interface PolicyDeployment {
  salt: string;
  initCode: string;
  address: string;
}

export interface ResolvedPolicy {
  /** For the factory, which skips those that exist. */
  deployments: PolicyDeployment[];
  stateful: { ruleId: string; generation: number; address: string }[];
  /** To be staged and seeded before the policy is set, unless the supply is zero. */
  tallies: string[];
  /** With a version, the argument of `setPolicy`. */
  policy: Omit<PolicyStruct, 'version' | 'hash'> & { hash: string };
}

function bytecodeOf(code: ContractCode): string {
  if (code.bytecode !== undefined) return code.bytecode;
  const built = (generated as Record<string, unknown>)[`${code.name}__factory`] as { bytecode?: string } | undefined;
  if (!built?.bytecode) throw new Error(`No contract named ${code.name} was built`);
  return built.bytecode;
}

function isBlank({ facts, calls }: PlannedConditions): boolean {
  const bits = [facts.mustSet, facts.mustClear, BigInt(facts.minLevel), ...facts.barredCountries];
  return calls.length === 0 && bits.every((word) => word === 0n);
}

/** Gives every contract of a plan its CREATE2 address. Nothing is read from the chain. */
export function resolvePolicy(plan: PolicyPlan, site: PolicySite): ResolvedPolicy {
  const deployments = new Map<string, PolicyDeployment>();
  const stateful: ResolvedPolicy['stateful'] = [];
  const tallies = new Set<string>();

  function deploy(initCode: string, generation: number | null): string {
    const salt = toBeHex(generation ?? 0, 32);
    const { address } = planDeployment(site.factory, salt, initCode);
    deployments.set(address, { salt, initCode, address });
    return address;
  }

  function place({ code, constructorArgs: args, generation }: PlannedContract): string {
    const encoded = args
      ? AbiCoder.defaultAbiCoder().encode(['address', ...args.types], [site.token, ...args.values])
      : '0x';
    return deploy(withArguments(bytecodeOf(code), encoded), generation);
  }

  function conditionsOf({ facts, calls }: PlannedConditions): ConditionsStruct {
    return { facts, calls: calls.map(({ module, params }) => ({ module: place(module), params })) };
  }

  function scopeOf({ subject, whenSender, whenReceiver, exempt }: PlannedRule): string {
    if (exempt.length === 0 && isBlank(whenSender) && isBlank(whenReceiver)) return ZeroAddress;
    const scope = { subject, whenSender: conditionsOf(whenSender), whenReceiver: conditionsOf(whenReceiver), exempt };
    const { RuleScope__factory: ruleScope } = generated;
    return deploy(withArguments(ruleScope.bytecode, ruleScope.createInterface().encodeDeploy([scope])), null);
  }

  const optionAbi = generated.EligibilityOption__factory.createInterface();
  const options = plan.options.map(({ conditions, outsideSbts }) => {
    const args = optionAbi.encodeDeploy([site.registry, conditionsOf(conditions)]);
    const option = deploy(withArguments(generated.EligibilityOption__factory.bytecode, args), null);
    return { requiredSBTs: [option, ...outsideSbts] };
  });

  const rules = plan.rules.map((rule) => {
    const { id, module, tally, params, checkOn, hookOn } = rule;
    const { generation } = module;
    const address = (generation === null ? undefined : site.existing?.(id, generation)) ?? place(module);
    if (generation !== null) stateful.push({ ruleId: id, generation, address });
    if (tally) tallies.add(address);
    return { id, module: address, params, checkOn, hookOn, scope: scopeOf(rule) };
  });

  return {
    deployments: [...deployments.values()],
    stateful,
    tallies: [...tallies],
    policy: { hash: plan.hash, checkSpender: plan.checkSpender, options, rules },
  };
}

import { Injectable } from '@nestjs/common';
import { RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import { parsePolicy, type Policy, policyReferences, policyWarnings, quote, type Reference } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { Catalogue } from '../catalogue';
import { DomainError, type FieldFault, invalidInput } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { unenforceable } from '../standards';
import { factsSql, openTasksSql, tokenNow, type TokenRef } from '../tokens';
import { type FoundNames, lookUpNames, namesOf } from './references';

const UNUSED_NAMES = {
  list: 'names an allowlist that does not exist yet, so nobody is on it',
  topic: 'names a topic that no claim has used yet',
  attester: 'names an attester that has made no claim yet',
} as const;

/** What the token has that binds only under a rule of some module. */
const TERMS = [
  { module: 'lockup', kind: 'lockup', what: 'lockups' },
  { module: 'holder-dates', kind: 'holder-dates', what: 'holder dates' },
  { module: 'manual-approval', kind: 'approval', what: 'manual approvals' },
] as const;

/** Reads a new policy against what the issuer has and what is on chain. */
@Injectable()
export class PolicyReview {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly networks: Networks,
  ) {}

  /**
   * Returns the warnings of a policy that may be stored.
   * @throws DomainError with every fault of one that may not.
   */
  async review(manager: EntityManager, token: TokenRef, body: unknown): Promise<FieldFault[]> {
    const registry = await this.catalogue.registryFor(manager, token.issuerId);
    const { policy, faults = [] } = parsePolicy(body, { registry, decimals: token.decimals });
    const references = policy ? policyReferences(policy) : exemptionsIn(body, faults);
    const found = await lookUpNames(manager, token.issuerId, references);
    const strangers = references
      .filter(({ kind, name }) => kind === 'investor' && !found.investor.has(name))
      .map(({ path, name }) => ({ path, message: `must be the ref of an investor, and there is no ${quote(name)}` }));
    if (!policy || strangers.length > 0) throw invalidInput([...faults, ...strangers]);

    return [
      ...unenforceable(token, policy),
      ...policyWarnings(policy, await tokenNow(manager, token)),
      ...unusedNames(references, found),
      ...(await unboundTerms(manager, token, policy)),
      ...(await this.missingContracts(token.network, references)),
    ];
  }

  private async missingContracts(network: string, references: Reference[]): Promise<FieldFault[]> {
    const addresses = namesOf(references, 'contract');
    const messages = await Promise.all(addresses.map((address) => this.whyNoContract(network, address)));
    return references.flatMap(({ kind, name, path }) => {
      const message = kind === 'contract' ? messages[addresses.indexOf(name)] : undefined;
      return message ? [{ path, message }] : [];
    });
  }

  private async whyNoContract(network: string, address: string): Promise<string | undefined> {
    try {
      if (await this.networks.client(network).hasCode(address)) return undefined;
      return `has no code on ${network}, so every call to it counts as unanswered`;
    } catch (error) {
      if (!(error instanceof RpcUnavailable || error instanceof RpcRefusal || error instanceof DomainError))
        throw error;
      return `could not be looked up, because the network ${network} does not answer`;
    }
  }
}

/** The well-formed exemptions of a policy that has other faults, so that its author hears of all faults at once. */
function exemptionsIn(body: unknown, faults: FieldFault[]): Reference[] {
  const listAt = (value: unknown, key: string, path: string): unknown[] => {
    const list: unknown = typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
    return Array.isArray(list) && !faults.some((fault) => fault.path === path) ? list : [];
  };
  return listAt(body, 'rules', 'rules').flatMap((rule, index) =>
    listAt(rule, 'exempt', `rules[${index}].exempt`).flatMap((name, place): Reference[] => {
      const path = `rules[${index}].exempt[${place}]`;
      const wellFormed = typeof name === 'string' && !faults.some((it) => it.path === path);
      return wellFormed ? [{ kind: 'investor', name, path }] : [];
    }),
  );
}

export function unusedNames(references: Reference[], found: FoundNames): FieldFault[] {
  return references.flatMap(({ kind, name, path }) => {
    const unused = (kind === 'list' || kind === 'topic' || kind === 'attester') && !found[kind].has(name);
    return unused ? [{ path, message: UNUSED_NAMES[kind] }] : [];
  });
}

async function unboundTerms(manager: EntityManager, token: TokenRef, policy: Policy): Promise<FieldFault[]> {
  const tests = TERMS.map(
    ({ kind }) => `exists (select from ${factsSql(kind)}) or exists (select from ${openTasksSql(kind)})`,
  );
  const [row] = await sql<{ has: boolean[] }>(
    manager,
    `select array[${tests.join()}] as has from token where id = $1`,
    [token.id],
  );
  return TERMS.filter(
    ({ module }, index) => row?.has[index] && !policy.rules.some((it) => it.module.name === module),
  ).map(({ module, what }) => ({
    path: 'rules',
    message: `has no ${module} rule, so the token's ${what} would not bind`,
  }));
}

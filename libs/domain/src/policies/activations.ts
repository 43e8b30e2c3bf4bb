import { Injectable } from '@nestjs/common';
import { type Generations, type Names, parsePolicy, type Policy, policyReferences } from '@gatehouse/modules';
import { LRUCache } from 'lru-cache';
import type { EntityManager } from 'typeorm';
import { Catalogue } from '../catalogue';
import { DomainError } from '../common';
import { sql } from '../database';
import { tokenById, type TokenRef } from '../tokens';
import { PolicyActivation, PolicyVersion } from './policy.entities';
import { lookUpNames } from './references';

/** Tells apart two activations of one id, which a database gives out again after it has lost its last writes. */
export function activationStampSql(id: string): string {
  return `(select id || ' ' || extract(epoch from created_at) from policy_activation where id = ${id})`;
}

export interface Activation {
  id: string;
  stamp: string;
  tokenId: string;
  version: number;
  policy: Policy;
  generations: Generations;
}

async function stampOf(manager: EntityManager, id: string): Promise<string> {
  const [row] = await sql<{ stamp: string | null }>(manager, `select ${activationStampSql('$1')} as stamp`, [id]);
  if (!row?.stamp) throw new Error(`The activation ${id} does not exist.`);
  return row.stamp;
}

/** Stored policies, ready to judge with and to compile. */
@Injectable()
export class Activations {
  /** An activation never changes, and the right to use a module is never taken back while a process runs. */
  private readonly loaded = new LRUCache<string, Activation>({ max: 2000 });

  constructor(private readonly catalogue: Catalogue) {}

  async load(manager: EntityManager, id: string): Promise<Activation> {
    return this.loaded.get(await stampOf(manager, id)) ?? this.loadAnew(manager, id);
  }

  /** For one that is no longer active, in which an erasure may have replaced an investor's reference. */
  async loadAnew(manager: EntityManager, id: string): Promise<Activation> {
    const stamp = await stampOf(manager, id);
    const { tokenId, version, generations } = await manager.findOneByOrFail(PolicyActivation, { id });
    const stored = await manager.findOneByOrFail(PolicyVersion, { tokenId, version });
    const policy = await this.parseStored(manager, await tokenById(manager, tokenId), stored);
    const activation = { id, stamp, tokenId, version, policy, generations };
    this.loaded.set(stamp, activation);
    return activation;
  }

  /** The numbers by which the chain knows what the policy names. */
  async names(
    manager: EntityManager,
    { tokenId, policy, generations }: Activation,
  ): Promise<Names & { generations: Generations }> {
    const token = await tokenById(manager, tokenId);
    const found = await lookUpNames(manager, token.issuerId, policyReferences(policy));
    const numberOf = (kind: keyof typeof found, name: string): string => {
      const number = found[kind].get(name);
      if (number === undefined) throw new Error(`The policy names the ${kind} ${name}, which does not exist.`);
      return number;
    };
    return {
      token: token.number,
      list: (name) => Number(numberOf('list', name)),
      topic: (name) => Number(numberOf('topic', name)),
      attester: (name) => Number(numberOf('attester', name)),
      investor: (ref) => BigInt(numberOf('investor', ref)),
      generations,
    };
  }

  /** A version was valid when it was stored, so a fault now means that one of its modules has gone or changed. */
  async parseStored(manager: EntityManager, token: TokenRef, { version, body }: PolicyVersion): Promise<Policy> {
    const registry = await this.catalogue.registryFor(manager, token.issuerId);
    const { policy, faults } = parsePolicy(body, { registry, decimals: token.decimals });
    if (policy) return policy;
    throw new DomainError(
      'unavailable',
      'module-unavailable',
      `Version ${version} of the policy of ${token.symbol} uses a module that is no longer installed, has changed, or ` +
        `is not verified, so nothing can be judged by it. Restore the module, or activate a version without it. ` +
        faults.map(({ path, message }) => `${path}: ${message}`).join('; '),
    );
  }
}

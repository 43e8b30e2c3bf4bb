import { Injectable } from '@nestjs/common';
import { assignGenerations, groupingOf, type Policy, policyReferences } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { ensureAllowlists } from '../allowlists';
import { requestCensus } from '../census';
import type { Change } from '../changes';
import { ensureClaimLabels } from '../claims';
import { requireEnforceable } from '../standards';
import { Token, type TokenRef, tokenSubject } from '../tokens';
import { ActivationHooks } from './activation-hooks';
import { Activations } from './activations';
import { PolicyActivation, type PolicyVersion } from './policy.entities';
import { namesOf } from './references';

/** The one step that makes a version the active one, at once or when its time has come. */
@Injectable()
export class Activator {
  constructor(
    private readonly activations: Activations,
    private readonly hooks: ActivationHooks,
  ) {}

  /** Reads a version, and refuses one that could not be enforced everywhere that the token's policy is. */
  async vet(manager: EntityManager, token: TokenRef, stored: PolicyVersion): Promise<Policy> {
    const policy = await this.activations.parseStored(manager, token, stored);
    requireEnforceable(token, policy);
    await this.hooks.vet(manager, token, policy);
    return policy;
  }

  /** Tells whether anything changed. `details` go into the audit entry. */
  async activate(change: Change, token: TokenRef, stored: PolicyVersion, details: object = {}): Promise<boolean> {
    const { manager } = change;
    const { tokenId, version } = stored;
    const { activationId } = await manager.findOneByOrFail(Token, { id: tokenId });
    const active = activationId === null ? null : await manager.findOneBy(PolicyActivation, { id: activationId });
    if (active?.version === version) return false;

    const policy = await this.vet(manager, token, stored);
    change.audit('policy.activated', tokenSubject(token), { version, previous: active?.version ?? null, ...details });
    const references = policyReferences(policy);
    await ensureAllowlists(change, namesOf(references, 'list'));
    await ensureClaimLabels(change, 'topic', namesOf(references, 'topic'));
    await ensureClaimLabels(change, 'attester', namesOf(references, 'attester'));
    if (groupingOf(policy)) await requestCensus(manager, tokenId);

    const earlier = await manager.countBy(PolicyActivation, { tokenId });
    const generations = assignGenerations(policy, active?.generations ?? null, earlier + 1);
    const { id } = await manager.save(manager.create(PolicyActivation, { tokenId, version, generations }));
    await manager.update(Token, { id: tokenId }, { activationId: id });
    await change.enqueue([{ kind: 'policy', tokenId, activationId: id }]);
    await this.hooks.activated(change, token);
    return true;
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { assignGenerations, policyReferences } from '@gatehouse/modules';
import { ensureAllowlists } from '../allowlists';
import { type Accepted, Changes } from '../changes';
import { ensureClaimLabels } from '../claims';
import type { Actor } from '../common';
import { findToken, Token, tokenSubject } from '../tokens';
import { Activations } from './activations';
import { findVersion } from './policies.queries';
import { PolicyActivation } from './policy.entities';
import { namesOf } from './references';

export interface ActivationView {
  version: number;
  status: 'active';
}

export class ActivatePolicy extends Command<Accepted<ActivationView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly version: number,
  ) {
    super();
  }
}

@CommandHandler(ActivatePolicy)
export class ActivatePolicyHandler implements ICommandHandler<ActivatePolicy> {
  constructor(
    private readonly changes: Changes,
    private readonly activations: Activations,
  ) {}

  execute(command: ActivatePolicy): Promise<Accepted<ActivationView>> {
    return this.changes.run<ActivationView>(command.actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await findToken(manager, issuerId, command.symbol);
      const stored = await findVersion(manager, token, command.version);
      const { tokenId, version } = stored;
      const { activationId } = await manager.findOneByOrFail(Token, { id: tokenId });
      const active = activationId === null ? null : await manager.findOneBy(PolicyActivation, { id: activationId });
      if (active?.version === version) return { version, status: 'active' };

      const policy = await this.activations.parseStored(manager, token, stored);
      change.audit('policy.activated', tokenSubject(token), { version, previous: active?.version ?? null });
      const references = policyReferences(policy);
      await ensureAllowlists(change, namesOf(references, 'list'));
      await ensureClaimLabels(change, 'topic', namesOf(references, 'topic'));
      await ensureClaimLabels(change, 'attester', namesOf(references, 'attester'));

      const earlier = await manager.countBy(PolicyActivation, { tokenId });
      const generations = assignGenerations(policy, active?.generations ?? null, earlier + 1);
      const { id } = await manager.save(manager.create(PolicyActivation, { tokenId, version, generations }));
      await manager.update(Token, { id: tokenId }, { activationId: id });
      await change.enqueue([{ kind: 'policy', tokenId, activationId: id }]);
      return { version, status: 'active' };
    });
  }
}

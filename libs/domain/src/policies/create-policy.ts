import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { type Change, Changes } from '../changes';
import type { Actor, FieldFault } from '../common';
import { findToken, type TokenRef, tokenSubject } from '../tokens';
import { PolicyReview } from './policy-review';
import { PolicyVersion } from './policy.entities';

export interface DraftView {
  version: number;
  status: 'draft';
  warnings: FieldFault[];
}

export class CreatePolicy extends Command<DraftView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly body: unknown,
  ) {
    super();
  }
}

@CommandHandler(CreatePolicy)
export class CreatePolicyHandler implements ICommandHandler<CreatePolicy> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly policyReview: PolicyReview,
  ) {}

  async execute({ actor, symbol, body }: CreatePolicy): Promise<DraftView> {
    // The review asks the network, and no other write of the issuer should wait for that.
    const token = await findToken(this.dataSource.manager, actor.issuerId, symbol);
    const warnings = await this.policyReview.review(this.dataSource.manager, token, body);
    return this.changes.run<DraftView>(actor, async (change) => ({
      version: await storeDraft(change, token, body),
      status: 'draft',
      warnings,
    }));
  }
}

/** Stores a policy that has passed its review as the token's next version. */
export async function storeDraft(change: Change, token: TokenRef, policy: unknown): Promise<number> {
  const tokenId = token.id;
  const version = ((await change.manager.maximum(PolicyVersion, 'version', { tokenId })) ?? 0) + 1;
  await change.manager.insert(PolicyVersion, {
    tokenId,
    version,
    body: policy as object,
    createdBy: change.actor.name,
  });
  change.audit('policy.created', tokenSubject(token), { version });
  return version;
}

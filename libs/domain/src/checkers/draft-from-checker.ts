import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type CheckerOptions, readOptions } from '@gatehouse/chain';
import { POLICY_LIMITS } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { Changes } from '../changes';
import { type Actor, conflict, DomainError, type FieldFault } from '../common';
import { Networks } from '../networks';
import { type DraftView, PolicyReview, storeDraft } from '../policies';
import { findToken } from '../tokens';
import { readCheckers } from './checker';

export type ReadDraft = DraftView & { policy: object };

/** Stores the options that an attached checker has now as the token's next version. */
export class DraftFromChecker extends Command<ReadDraft> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
  ) {
    super();
  }
}

function notExpressible(why: string): DomainError {
  return new DomainError('refused', 'options-not-expressible', `The checker's options make no policy: ${why}.`);
}

function policyOf(options: CheckerOptions): { policy: object; warnings: FieldFault[] } {
  const numbered = options.map((sbts, index) => ({ name: `option ${index + 1}`, sbts: [...new Set(sbts)] }));
  const kept = numbered.filter(({ sbts }) => sbts.length > 0);
  const { options: mostOptions, conditionsPerOption } = POLICY_LIMITS;
  if (kept.length === 0) throw notExpressible('it has none that requires an SBT');
  if (kept.length > mostOptions) throw notExpressible(`it has ${kept.length}, and a policy takes ${mostOptions}`);
  const long = kept.find(({ sbts }) => sbts.length > conditionsPerOption);
  if (long)
    throw notExpressible(`its ${long.name} has ${long.sbts.length} SBTs, and an option takes ${conditionsPerOption}`);

  const eligibility = kept.map(({ name, sbts }) => ({
    name,
    require: sbts.map((contract) => ({ module: 'sbt', params: { contract } })),
  }));
  const warnings = numbered
    .filter((option) => !kept.includes(option))
    .map(({ name }) => ({
      path: 'eligibility',
      message: `leaves out the checker's ${name}, which is empty and admits everybody`,
    }));
  return { policy: { eligibility, rules: [] }, warnings };
}

@CommandHandler(DraftFromChecker)
export class DraftFromCheckerHandler implements ICommandHandler<DraftFromChecker> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly policyReview: PolicyReview,
  ) {}

  async execute({ actor, symbol }: DraftFromChecker): Promise<ReadDraft> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, actor.issuerId, symbol);
    const [checker] = await readCheckers(manager, 'token_id = $1 and not mirror', [token.id]);
    if (!checker?.address)
      throw conflict('not-a-checker', `${symbol} does not stand for an attached ComplianceChecker.`);
    const options = await readOptions(this.networks.client(token.network), checker.address, 'latest');
    if (options === null) throw notExpressible('it no longer answers getComplianceOptions()');
    const written = checker.options?.flat() ?? [];
    if (options.flat().some((sbt) => written.includes(sbt))) {
      throw conflict('options-are-ours', `The checker holds a policy of ${symbol}. Start from that version.`);
    }

    const { policy, warnings } = policyOf(options);
    warnings.push(...(await this.policyReview.review(manager, token, policy)));
    return this.changes.run<ReadDraft>(actor, async (change) => ({
      version: await storeDraft(change, token, policy),
      status: 'draft',
      policy,
      warnings,
    }));
  }
}

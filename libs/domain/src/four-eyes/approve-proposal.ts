import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { forbidden, kinship, type Principal, requireStanding } from '../access';
import { writeAudit } from '../audit';
import type { Accepted } from '../changes';
import { type Actor, conflict, DomainError, type Oversight } from '../common';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { requireDecider } from './deciders';
import { effectsOf, fingerprintOf } from './effects';
import { close, findPending, type ProposalView, type ProposedRequest } from './proposal';
import { readFile } from './proposals.queries';
import { requireEligibleKind } from './propose';
import { readRules } from './rules';
import { restoreSecrets } from './secret-fields';

export type Approved = Accepted<ProposalView & { result: object }>;

/** A proposal's request, to be run as its proposer, with these hooks on its change. */
export interface Replay {
  proposer: Principal;
  request: ProposedRequest;
  file?: Buffer;
  oversight: Oversight;
  beforeCommit: NonNullable<Actor['beforeCommit']>;
}

/** The approval commits in the transaction of the change itself, so there is never one without the other. */
export class ApproveProposal extends Command<Approved> {
  constructor(
    readonly actor: Actor,
    readonly approver: Principal,
    readonly approval: { id: string; reason?: string },
    /** Runs the request, and throws what it is refused with. */
    readonly run: (replay: Replay) => Promise<void>,
  ) {
    super();
  }
}

function outdated(): DomainError {
  return conflict(
    'proposal-outdated',
    'The request would no longer do what was proposed. Reject it, and propose again.',
  );
}

function proposerGone(error: unknown): never {
  if (!(error instanceof DomainError) || error.kind !== 'unauthenticated') throw error;
  throw conflict('proposer-gone', "The proposer's key or role has ended, so the proposal cannot be approved.");
}

@CommandHandler(ApproveProposal)
export class ApproveProposalHandler implements ICommandHandler<ApproveProposal> {
  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async execute({ actor, approver, approval: { id, reason }, run }: ApproveProposal): Promise<Approved> {
    const { issuerId } = actor;
    const proposal = await findPending(this.dataSource.manager, actor, id);
    const { proposer, fingerprint, view } = proposal;
    requireDecider(proposal, approver);
    const kin = kinship(proposer.lineage, approver.lineage);
    if (kin) throw forbidden(kin, 'not-a-second-person');

    const oversight: Oversight = {
      async before(manager) {
        await requireStanding(manager, approver);
        await findPending(manager, actor, id);
        await requireStanding(manager, proposer).catch(proposerGone);
        const rules = await readRules(manager, issuerId);
        for (const person of [proposer, approver]) requireEligibleKind(rules, person);
      },
      async after(manager, records) {
        const effects = effectsOf(records);
        if ((await fingerprintOf(manager, issuerId, effects)) !== fingerprint) throw outdated();
        const approval = { proposal: view.id, approvedBy: { id: actor.id, name: actor.name } };
        for (const { record } of effects) record.details = { ...record.details, ...approval };
      },
    };
    let approved: Approved | undefined;
    const beforeCommit: Replay['beforeCommit'] = async (manager, answer) => {
      const { operation, ...result } = answer as Accepted<object>;
      const operationId = operation?.id;
      await writeAudit(manager, { issuerId, actor, operationId }, [
        { action: 'proposal.approved', subject: `proposal:${view.id}`, details: { reason, fingerprint } },
      ]);
      approved = {
        ...(await close(manager, actor, id, { status: 'approved', reason, operationId })),
        result,
        operation,
      };
      await actor.beforeCommit?.(manager, approved);
    };

    const file = view.request.file && (await readFile(this.dataSource.manager, actor, id));
    const request = await restoreSecrets(
      new SecretBox(this.settings.secretKeys),
      this.dataSource.manager,
      issuerId,
      view,
    );
    await run({ proposer, request, file, oversight, beforeCommit });
    if (!approved) throw outdated();
    return approved;
  }
}

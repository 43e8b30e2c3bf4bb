import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { forbidden, type Principal } from '../access';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { requireDecider } from './deciders';
import { close, findPending, type ProposalView } from './proposal';

/** Saying no changes nothing, so it takes no second person. */
export class CloseProposal extends Command<ProposalView> {
  constructor(
    readonly actor: Actor,
    readonly closer: Principal,
    readonly id: string,
    readonly outcome: { status: 'rejected' | 'withdrawn'; reason?: string },
  ) {
    super();
  }
}

@CommandHandler(CloseProposal)
export class CloseProposalHandler implements ICommandHandler<CloseProposal> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, closer, id, outcome }: CloseProposal): Promise<ProposalView> {
    return this.changes.run(actor, async (change) => {
      const proposal = await findPending(change.manager, actor, id);
      if (outcome.status === 'rejected') requireDecider(proposal, closer);
      else if (closer.lineage.holder !== proposal.proposer.lineage.holder) {
        throw forbidden('Only its proposer withdraws a proposal. Others reject it.');
      }
      change.audit(`proposal.${outcome.status}`, `proposal:${proposal.view.id}`, { reason: outcome.reason });
      return close(change.manager, actor, id, outcome);
    });
  }
}

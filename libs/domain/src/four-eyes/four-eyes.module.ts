import { Module } from '@nestjs/common';
import { ApproveProposalHandler } from './approve-proposal';
import { CloseProposalHandler } from './close-proposal';
import { ExpireProposalsHandler } from './expire-proposals';
import { ProposalQueries } from './proposals.queries';
import { ProposeHandler } from './propose';
import { SetFourEyesRulesHandler } from './set-rules';

@Module({
  providers: [
    ProposalQueries,
    SetFourEyesRulesHandler,
    ProposeHandler,
    ApproveProposalHandler,
    CloseProposalHandler,
    ExpireProposalsHandler,
  ],
  exports: [ProposalQueries],
})
export class FourEyesModule {}

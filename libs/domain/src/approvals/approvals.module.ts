import { Module } from '@nestjs/common';
import { TokensModule } from '../tokens';
import { ApprovalQueries } from './approvals.queries';
import { RemoveApprovalHandler } from './remove-approval';
import { SetApprovalHandler } from './set-approval';

@Module({
  imports: [TokensModule],
  providers: [ApprovalQueries, RemoveApprovalHandler, SetApprovalHandler],
  exports: [ApprovalQueries],
})
export class ApprovalsModule {}

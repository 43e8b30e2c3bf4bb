import { Module } from '@nestjs/common';
import { PoliciesModule } from '../policies';
import { CheckQueries } from './checks.queries';
import { MoveJudge } from './move-judge';
import { Snapshots } from './snapshots';

@Module({
  imports: [PoliciesModule],
  providers: [CheckQueries, MoveJudge, Snapshots],
  exports: [CheckQueries, MoveJudge],
})
export class ChecksModule {}

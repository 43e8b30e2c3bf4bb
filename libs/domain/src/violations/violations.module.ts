import { Module } from '@nestjs/common';
import { PoliciesModule } from '../policies';
import { StandingModule } from '../standing';
import { ViolationScanner } from './scanner';
import { ViolationQueries } from './violations.queries';

@Module({
  imports: [PoliciesModule, StandingModule],
  providers: [ViolationQueries, ViolationScanner],
  exports: [ViolationQueries, ViolationScanner],
})
export class ViolationsModule {}

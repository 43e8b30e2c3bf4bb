import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AddClaimHandler } from './add-claim';
import { ClaimLabel } from './claim-label.entity';
import { ClaimQueries } from './claims.queries';
import { PutClaimLabelHandler } from './put-label';
import { RevokeClaimHandler } from './revoke-claim';

@Module({
  imports: [TypeOrmModule.forFeature([ClaimLabel])],
  providers: [ClaimQueries, AddClaimHandler, PutClaimLabelHandler, RevokeClaimHandler],
  exports: [ClaimQueries],
})
export class ClaimsModule {}

import { Module } from '@nestjs/common';
import { CatalogueModule } from '../catalogue';
import { PoliciesModule } from '../policies';
import { StandingModule } from '../standing';
import { ImpactQueries } from './impact.queries';

@Module({
  imports: [CatalogueModule, PoliciesModule, StandingModule],
  providers: [ImpactQueries],
  exports: [ImpactQueries],
})
export class ImpactModule {}

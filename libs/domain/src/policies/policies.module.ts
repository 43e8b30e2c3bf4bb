import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CatalogueModule } from '../catalogue';
import { TokensModule } from '../tokens';
import { ActivatePolicyHandler } from './activate-policy';
import { Activations } from './activations';
import { CreatePolicyHandler } from './create-policy';
import { PolicyQueries } from './policies.queries';
import { PolicyReview } from './policy-review';
import { PolicyActivation, PolicyVersion } from './policy.entities';

@Module({
  imports: [TypeOrmModule.forFeature([PolicyVersion, PolicyActivation]), CatalogueModule, TokensModule],
  providers: [ActivatePolicyHandler, Activations, CreatePolicyHandler, PolicyQueries, PolicyReview],
  exports: [Activations, PolicyQueries, PolicyReview],
})
export class PoliciesModule {}

import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CatalogueModule } from '../catalogue';
import { TokensModule } from '../tokens';
import { ActivatePolicyHandler } from './activate-policy';
import { ActivationHooks } from './activation-hooks';
import { Activations } from './activations';
import { Activator } from './activator';
import { CancelScheduleHandler } from './cancel-schedule';
import { ComparisonQueries } from './comparisons.queries';
import { CreatePolicyHandler } from './create-policy';
import { DueSchedules } from './due-schedules';
import { PolicyQueries } from './policies.queries';
import { PolicyReview } from './policy-review';
import { PolicyActivation, PolicyVersion } from './policy.entities';

@Module({
  imports: [TypeOrmModule.forFeature([PolicyVersion, PolicyActivation]), CatalogueModule, TokensModule],
  providers: [
    ActivatePolicyHandler,
    ActivationHooks,
    Activations,
    Activator,
    CancelScheduleHandler,
    ComparisonQueries,
    CreatePolicyHandler,
    DueSchedules,
    PolicyQueries,
    PolicyReview,
  ],
  exports: [ActivationHooks, Activations, ComparisonQueries, DueSchedules, PolicyQueries, PolicyReview],
})
export class PoliciesModule {}

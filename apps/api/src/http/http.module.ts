import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, DiscoveryModule } from '@nestjs/core';
import { AccessModule } from '@gatehouse/domain/access';
import { AccessGuard } from './access.guard';
import { Authenticator } from './authenticator';
import { ConventionsInterceptor } from './conventions.interceptor';
import { DirectRoutes } from './direct-routes';
import { Housekeeping } from './housekeeping';
import { Idempotency } from './idempotency';
import { Lifecycle } from './lifecycle';
import { ProblemFilter } from './problem.filter';
import { Proposer } from './proposer';
import { RateLimiter } from './rate-limiter';
import { Replays } from './replays';
import { SignedRequests } from './signed-requests';
import { Telemetry } from './telemetry';

/** What holds for every route. */
@Module({
  imports: [AccessModule, DiscoveryModule],
  providers: [
    { provide: APP_GUARD, useExisting: AccessGuard },
    { provide: APP_INTERCEPTOR, useClass: ConventionsInterceptor },
    { provide: APP_FILTER, useExisting: ProblemFilter },
    AccessGuard,
    Authenticator,
    DirectRoutes,
    Housekeeping,
    Idempotency,
    Lifecycle,
    ProblemFilter,
    Proposer,
    RateLimiter,
    Replays,
    SignedRequests,
    Telemetry,
  ],
  exports: [Lifecycle, Replays, Telemetry],
})
export class HttpModule {}

import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, DiscoveryModule } from '@nestjs/core';
import { AccessModule } from '@gatehouse/domain/access';
import { AccessGuard } from './access.guard';
import { ConventionsInterceptor } from './conventions.interceptor';
import { Idempotency } from './idempotency';
import { Lifecycle } from './lifecycle';
import { ProblemFilter } from './problem.filter';
import { RateLimiter } from './rate-limiter';
import { Telemetry } from './telemetry';

/** What holds for every route. */
@Module({
  imports: [AccessModule, DiscoveryModule],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_INTERCEPTOR, useClass: ConventionsInterceptor },
    { provide: APP_FILTER, useClass: ProblemFilter },
    Idempotency,
    Lifecycle,
    RateLimiter,
    Telemetry,
  ],
  exports: [Lifecycle, Telemetry],
})
export class HttpModule {}

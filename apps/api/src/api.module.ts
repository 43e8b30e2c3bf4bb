import { type DynamicModule, Module } from '@nestjs/common';
import { AccessModule } from '@gatehouse/domain/access';
import type { Logger } from '@gatehouse/domain/common';
import { CoreModule } from '@gatehouse/domain/core';
import { IssuersModule } from '@gatehouse/domain/issuers';
import type { Settings } from '@gatehouse/domain/settings';
import { KeysController } from './access/keys.controller';
import { HttpModule } from './http/http.module';
import { HealthController } from './platform/health.controller';
import { PlatformController } from './platform/platform.controller';

@Module({
  imports: [
    HttpModule,
    // The issuer and its investors
    AccessModule,
    IssuersModule,
    // Tokens
    // Files
  ],
  controllers: [
    // The issuer and its investors
    KeysController,
    PlatformController,
    HealthController,
    // Tokens
    // Files
  ],
})
export class ApiModule {
  static forRoot(settings: Settings, logger: Logger): DynamicModule {
    return { module: ApiModule, imports: [CoreModule.forRoot(settings, logger)] };
  }
}

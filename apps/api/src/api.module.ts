import { type DynamicModule, Module } from '@nestjs/common';
import { AccessModule } from '@gatehouse/domain/access';
import { AllowlistsModule } from '@gatehouse/domain/allowlists';
import { AuditModule } from '@gatehouse/domain/audit';
import { ClaimsModule } from '@gatehouse/domain/claims';
import type { Logger } from '@gatehouse/domain/common';
import { CoreModule } from '@gatehouse/domain/core';
import { InvestorsModule } from '@gatehouse/domain/investors';
import { IssuersModule } from '@gatehouse/domain/issuers';
import type { Settings } from '@gatehouse/domain/settings';
import { WalletsModule } from '@gatehouse/domain/wallets';
import { KeysController } from './access/keys.controller';
import { AllowlistsController } from './allowlists/allowlists.controller';
import { AuditController } from './audit/audit.controller';
import { ClaimsController } from './claims/claims.controller';
import { HttpModule } from './http/http.module';
import { InvestorsController } from './investors/investors.controller';
import { OperationsController } from './operations/operations.controller';
import { HealthController } from './platform/health.controller';
import { PlatformController } from './platform/platform.controller';
import { InvestorWalletsController } from './wallets/investor-wallets.controller';
import { WalletsController } from './wallets/wallets.controller';

@Module({
  imports: [
    HttpModule,
    // The issuer and its investors
    AccessModule,
    IssuersModule,
    InvestorsModule,
    WalletsModule,
    AllowlistsModule,
    ClaimsModule,
    AuditModule,
    // Tokens
    // Files
  ],
  controllers: [
    // The issuer and its investors
    InvestorsController,
    WalletsController,
    InvestorWalletsController,
    AllowlistsController,
    ClaimsController,
    OperationsController,
    AuditController,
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

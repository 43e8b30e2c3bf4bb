import { type DynamicModule, Module } from '@nestjs/common';
import { AccessModule } from '@gatehouse/domain/access';
import { AllowlistsModule } from '@gatehouse/domain/allowlists';
import { AnchorsModule } from '@gatehouse/domain/anchors';
import { ApplicationsModule } from '@gatehouse/domain/applications';
import { ApprovalsModule } from '@gatehouse/domain/approvals';
import { AttachmentsModule } from '@gatehouse/domain/attachments';
import { AuditModule } from '@gatehouse/domain/audit';
import { BrokerModule } from '@gatehouse/domain/broker';
import { CasesModule } from '@gatehouse/domain/cases';
import { CatalogueModule } from '@gatehouse/domain/catalogue';
import { CheckersModule } from '@gatehouse/domain/checkers';
import { ChecksModule } from '@gatehouse/domain/checks';
import { ClaimsModule } from '@gatehouse/domain/claims';
import type { Logger } from '@gatehouse/domain/common';
import { ControlsModule } from '@gatehouse/domain/controls';
import { CoreModule } from '@gatehouse/domain/core';
import { DistributionsModule } from '@gatehouse/domain/distributions';
import { ExpiriesModule } from '@gatehouse/domain/expiries';
import { DepositsModule } from '@gatehouse/domain/deposits';
import { ErasureModule } from '@gatehouse/domain/erasure';
import { ExportsModule } from '@gatehouse/domain/exports';
import { FourEyesModule } from '@gatehouse/domain/four-eyes';
import { HistoryModule } from '@gatehouse/domain/history';
import { HoldersModule } from '@gatehouse/domain/holders';
import { ImpactModule } from '@gatehouse/domain/impact';
import { ImportsModule } from '@gatehouse/domain/imports';
import { InvestorsModule } from '@gatehouse/domain/investors';
import { IssuersModule } from '@gatehouse/domain/issuers';
import { ListsModule } from '@gatehouse/domain/lists';
import { LockupsModule } from '@gatehouse/domain/lockups';
import { MovesModule } from '@gatehouse/domain/moves';
import { NameScreeningModule } from '@gatehouse/domain/name-screening';
import { OfferingsModule } from '@gatehouse/domain/offerings';
import { OrdersModule } from '@gatehouse/domain/orders';
import { PoliciesModule } from '@gatehouse/domain/policies';
import { RedemptionsModule } from '@gatehouse/domain/redemptions';
import { RegistriesModule } from '@gatehouse/domain/registries';
import { ScreeningSettingsModule } from '@gatehouse/domain/screening-settings';
import { SbtsModule } from '@gatehouse/domain/sbts';
import { SignaturesModule } from '@gatehouse/domain/signatures';
import { QueueAdminModule } from '@gatehouse/domain/queue-admin';
import type { Settings } from '@gatehouse/domain/settings';
import { SettlementsModule } from '@gatehouse/domain/settlements';
import { TickersModule } from '@gatehouse/domain/tickers';
import { TokensModule } from '@gatehouse/domain/tokens';
import { SyncModule } from '@gatehouse/domain/sync';
import { VendorsModule } from '@gatehouse/domain/vendors';
import { ViolationsModule } from '@gatehouse/domain/violations';
import { WalletScreeningModule } from '@gatehouse/domain/wallet-screening';
import { WalletsModule } from '@gatehouse/domain/wallets';
import { WebhooksModule } from '@gatehouse/domain/webhooks';
import { KeysController } from './access/keys.controller';
import { SignInController } from './access/sign-in.controller';
import { AllowlistsController } from './allowlists/allowlists.controller';
import { ApplicationsController } from './applications/applications.controller';
import { ApprovalsController } from './approvals/approvals.controller';
import { AnchorsController } from './audit/anchors.controller';
import { AuditController } from './audit/audit.controller';
import { AlpacaController } from './broker/alpaca.controller';
import { BrokerController } from './broker/broker.controller';
import { IssuancesController } from './broker/issuances.controller';
import { CasesController } from './cases/cases.controller';
import { ScreeningSettingsController } from './cases/screening-settings.controller';
import { CatalogueController } from './catalogue/catalogue.controller';
import { CheckerDraftsController } from './checkers/checker-drafts.controller';
import { MirrorsController } from './checkers/mirrors.controller';
import { ChecksController } from './checks/checks.controller';
import { ClaimsController } from './claims/claims.controller';
import { ControlsController } from './controls/controls.controller';
import { DepositsController } from './deposits/deposits.controller';
import { DistributionsController } from './distributions/distributions.controller';
import { ErasureController } from './erasure/erasure.controller';
import { ExportsController } from './files/exports.controller';
import { ImportsController } from './files/imports.controller';
import { FourEyesController } from './four-eyes/four-eyes.controller';
import { HoldersController } from './holders/holders.controller';
import { HttpModule } from './http/http.module';
import { InvestorsController } from './investors/investors.controller';
import { ListsController } from './lists/lists.controller';
import { NamesController } from './lists/names.controller';
import { LockupsController } from './lockups/lockups.controller';
import { MovesController } from './moves/moves.controller';
import { OfferingsController } from './offerings/offerings.controller';
import { OperationsController } from './operations/operations.controller';
import { BankController } from './orders/bank.controller';
import { OrdersController } from './orders/orders.controller';
import { PaymentsController } from './orders/payments.controller';
import { AdminController } from './platform/admin.controller';
import { HealthController } from './platform/health.controller';
import { IssuersController } from './platform/issuers.controller';
import { PlatformController } from './platform/platform.controller';
import { PlatformMetrics } from './platform/platform-metrics';
import { PoliciesController } from './policies/policies.controller';
import { RedemptionsController } from './redemptions/redemptions.controller';
import { RegistriesController } from './registries/registries.controller';
import { RotationController } from './registries/rotation.controller';
import { SbtsController } from './sbts/sbts.controller';
import { SettlementsController } from './settlements/settlements.controller';
import { SignaturesController } from './signatures/signatures.controller';
import { ReviewController } from './policies/review.controller';
import { SchedulesController } from './policies/schedules.controller';
import { TickersController } from './tickers/tickers.controller';
import { TokensController } from './tokens/tokens.controller';
import { SyncController } from './sync/sync.controller';
import { VendorWebhooksController } from './vendors/vendor-webhooks.controller';
import { VendorsController } from './vendors/vendors.controller';
import { ViolationsController } from './violations/violations.controller';
import { WalletScreeningController } from './wallet-screening/wallet-screening.controller';
import { InvestorWalletsController } from './wallets/investor-wallets.controller';
import { WalletsController } from './wallets/wallets.controller';
import { WebhooksController } from './webhooks/webhooks.controller';

@Module({
  imports: [
    HttpModule,
    // The issuer and its investors
    AccessModule,
    FourEyesModule,
    IssuersModule,
    QueueAdminModule,
    InvestorsModule,
    WalletsModule,
    AllowlistsModule,
    ClaimsModule,
    AuditModule,
    AnchorsModule,
    ErasureModule,
    SyncModule,
    SignaturesModule,
    RegistriesModule,
    // Onboarding
    ListsModule,
    NameScreeningModule,
    ScreeningSettingsModule,
    ApplicationsModule,
    CasesModule,
    // Tokens
    TickersModule,
    TokensModule,
    AttachmentsModule,
    CatalogueModule,
    PoliciesModule,
    ImpactModule,
    HistoryModule,
    ChecksModule,
    MovesModule,
    OfferingsModule,
    HoldersModule,
    LockupsModule,
    ApprovalsModule,
    ControlsModule,
    DistributionsModule,
    SettlementsModule,
    OrdersModule,
    RedemptionsModule,
    BrokerModule,
    // For other contracts
    CheckersModule,
    SbtsModule,
    DepositsModule,
    // Over time
    ViolationsModule,
    ExpiriesModule,
    WebhooksModule,
    // Vendors
    VendorsModule,
    WalletScreeningModule,
    // Files
    ImportsModule,
    ExportsModule,
  ],
  providers: [PlatformMetrics],
  controllers: [
    // The issuer and its investors
    InvestorsController,
    WalletsController,
    InvestorWalletsController,
    AllowlistsController,
    ClaimsController,
    OperationsController,
    SignaturesController,
    SyncController,
    RegistriesController,
    RotationController,
    AuditController,
    AnchorsController,
    ErasureController,
    FourEyesController,
    KeysController,
    SignInController,
    PlatformController,
    IssuersController,
    AdminController,
    HealthController,
    // Onboarding
    ListsController,
    NamesController,
    ScreeningSettingsController,
    ApplicationsController,
    CasesController,
    // Tokens
    TickersController,
    TokensController,
    CatalogueController,
    PoliciesController,
    ReviewController,
    SchedulesController,
    ChecksController,
    MovesController,
    OfferingsController,
    HoldersController,
    LockupsController,
    ApprovalsController,
    ControlsController,
    DistributionsController,
    SettlementsController,
    BankController,
    OrdersController,
    PaymentsController,
    RedemptionsController,
    BrokerController,
    IssuancesController,
    AlpacaController,
    // For other contracts
    CheckerDraftsController,
    MirrorsController,
    SbtsController,
    DepositsController,
    // Over time
    ViolationsController,
    WebhooksController,
    // Vendors
    VendorsController,
    VendorWebhooksController,
    WalletScreeningController,
    // Files
    ImportsController,
    ExportsController,
  ],
})
export class ApiModule {
  static forRoot(settings: Settings, logger: Logger): DynamicModule {
    return { module: ApiModule, imports: [CoreModule.forRoot(settings, logger)] };
  }
}

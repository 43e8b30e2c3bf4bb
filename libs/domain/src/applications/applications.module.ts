import { Module } from '@nestjs/common';
import { ListsModule } from '../lists';
import { NameScreeningModule } from '../name-screening';
import { VendorsModule } from '../vendors';
import { WalletScreeningModule } from '../wallet-screening';
import { ApplicantScreener } from './applicant-screener';
import { ApplicationRunner } from './application-runner';
import { ApplicationStepper } from './application-stepper';
import { ApplicationQueries } from './applications.queries';
import { IdentityDesk } from './identity-desk';
import { IdentityListener } from './identity-listener';
import { ChallengeWalletHandler, ProveWalletHandler } from './prove-wallet';
import { RecordIdentityHandler, RestartVerificationHandler } from './record-identity';
import { SubmitApplicationHandler } from './submit-application';
import { WithdrawApplicationHandler } from './withdraw-application';

@Module({
  imports: [VendorsModule],
  providers: [
    ApplicationQueries,
    IdentityListener,
    SubmitApplicationHandler,
    RecordIdentityHandler,
    RestartVerificationHandler,
    ChallengeWalletHandler,
    ProveWalletHandler,
    WithdrawApplicationHandler,
  ],
  exports: [ApplicationQueries],
})
export class ApplicationsModule {}

/** The worker's part. */
@Module({
  imports: [ListsModule, NameScreeningModule, VendorsModule, WalletScreeningModule],
  providers: [ApplicantScreener, IdentityDesk, ApplicationStepper, ApplicationRunner],
  exports: [ApplicationRunner],
})
export class AdmissionModule {}

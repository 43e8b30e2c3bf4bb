import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { SetAssetHandler } from './assets';
import { BrokerQueries } from './broker.queries';
import { BrokerCalls } from './broker-calls';
import { BrokerDoor } from './broker-door';
import { ChangeBrokerHandler } from './change-broker';
import { SetClientHandler } from './clients';
import { ConfirmJournalHandler } from './confirm-journal';
import { HandleIssuanceHandler } from './handle-issuance';
import { IssuanceSteps } from './issuance-steps';
import { LinkAccountHandler } from './link-account';
import { RequestIssuanceHandler } from './request-issuance';

const SHARED = [BrokerQueries, BrokerCalls, BrokerDoor, IssuanceSteps];

@Module({
  imports: [ChecksModule],
  providers: [
    ...SHARED,
    SetAssetHandler,
    ChangeBrokerHandler,
    SetClientHandler,
    ConfirmJournalHandler,
    HandleIssuanceHandler,
    LinkAccountHandler,
    RequestIssuanceHandler,
  ],
  exports: SHARED,
})
export class BrokerModule {}

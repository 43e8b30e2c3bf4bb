import type { Type } from '@nestjs/common';
import { AttachmentExtension, AttachmentsModule } from '@gatehouse/domain/attachments';
import { CheckerExtension, CheckersModule } from '@gatehouse/domain/checkers';
import { DepositExtension, DepositsModule } from '@gatehouse/domain/deposits';
import { OfferingsExtension, OfferingsModule } from '@gatehouse/domain/offerings';
import { RedemptionsModule, RedemptionWatch } from '@gatehouse/domain/redemptions';
import { SbtExtension, SbtsModule } from '@gatehouse/domain/sbts';
import { DistributionsExtension, DistributionsModule } from '@gatehouse/domain/distributions';
import { SettlementsExtension, SettlementsModule } from '@gatehouse/domain/settlements';
import type { ChainExtension } from '@gatehouse/domain/worker';

/** The features that have work on the chain: each one's module, and the provider that it exports for the worker. */
export const EXTENSIONS: [module: Type, extension: Type<ChainExtension>][] = [
  [AttachmentsModule, AttachmentExtension],
  [CheckersModule, CheckerExtension],
  [SbtsModule, SbtExtension],
  [DepositsModule, DepositExtension],
  [DistributionsModule, DistributionsExtension],
  [SettlementsModule, SettlementsExtension],
  [OfferingsModule, OfferingsExtension],
  [RedemptionsModule, RedemptionWatch],
];

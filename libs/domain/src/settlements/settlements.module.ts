import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { CancelSettlementHandler } from './cancel-settlement';
import { CreateSettlementHandler } from './create-settlement';
import { ExecuteSettlementHandler } from './execute-settlement';
import { SettlementHerald } from './herald';
import { SettlementJudge } from './pre-check';
import { SettlementsExtension } from './settlements.extension';
import { SettlementQueries } from './settlements.queries';
import { SignSettlementHandler } from './sign-settlement';

const HANDLERS = [CreateSettlementHandler, SignSettlementHandler, ExecuteSettlementHandler, CancelSettlementHandler];
const SERVICES = [SettlementQueries, SettlementHerald, SettlementsExtension];

@Module({ imports: [ChecksModule], providers: [...HANDLERS, ...SERVICES, SettlementJudge], exports: SERVICES })
export class SettlementsModule {}

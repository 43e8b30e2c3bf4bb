import { Module } from '@nestjs/common';
import { ListsModule } from '../lists';
import { NameRescreener } from './name-rescreener';
import { ScreeningJobs } from './screening-jobs';
import { WalletRescreener } from './wallet-rescreener';

/** For the worker alone: it starts its jobs when it is loaded. */
@Module({ imports: [ListsModule], providers: [NameRescreener, WalletRescreener, ScreeningJobs] })
export class RescreeningModule {}

import { Module } from '@nestjs/common';
import { HistoryQueries } from './history.queries';
import { Moments } from './moment';

@Module({ providers: [HistoryQueries, Moments], exports: [HistoryQueries, Moments] })
export class HistoryModule {}

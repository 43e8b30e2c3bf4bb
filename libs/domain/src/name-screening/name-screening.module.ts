import { Module } from '@nestjs/common';
import { ListsModule } from '../lists';
import { VendorsModule } from '../vendors';
import { NameScreener } from './name-screener';

@Module({ imports: [ListsModule, VendorsModule], providers: [NameScreener], exports: [NameScreener] })
export class NameScreeningModule {}

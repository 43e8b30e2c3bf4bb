import { Module } from '@nestjs/common';
import { ListsModule } from '../lists';
import { VendorsModule } from '../vendors';
import { Opinions } from './opinions';
import { WalletScreening } from './wallet-screening';

@Module({ imports: [ListsModule, VendorsModule], providers: [Opinions, WalletScreening], exports: [WalletScreening] })
export class WalletScreeningModule {}

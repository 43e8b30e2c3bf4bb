import { Module } from '@nestjs/common';
import { TokensModule } from '../tokens';
import { HolderQueries } from './holders.queries';
import { SetHolderTermsHandler } from './set-holder-terms';

@Module({ imports: [TokensModule], providers: [HolderQueries, SetHolderTermsHandler], exports: [HolderQueries] })
export class HoldersModule {}

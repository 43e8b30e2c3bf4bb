import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Allowlist } from './allowlist.entity';
import { AllowlistQueries } from './allowlists.queries';
import { ChangeEntriesHandler } from './change-entries';
import { PutAllowlistHandler } from './put-allowlist';

@Module({
  imports: [TypeOrmModule.forFeature([Allowlist])],
  providers: [AllowlistQueries, ChangeEntriesHandler, PutAllowlistHandler],
  exports: [AllowlistQueries],
})
export class AllowlistsModule {}

import { Module } from '@nestjs/common';
import { TokensModule } from '../tokens';
import { ChangeLockupHandler } from './change-lockup';
import { CreateLockupHandler } from './create-lockup';
import { LockupQueries } from './lockups.queries';
import { RemoveLockupHandler } from './remove-lockup';

@Module({
  imports: [TokensModule],
  providers: [ChangeLockupHandler, CreateLockupHandler, LockupQueries, RemoveLockupHandler],
  exports: [LockupQueries],
})
export class LockupsModule {}

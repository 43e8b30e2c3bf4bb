import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AccessQueries } from './access.queries';
import { ApiKey } from './api-key.entity';
import { CreateKeyHandler } from './create-key';
import { IdempotentAnswers } from './idempotent-answers';
import { RevokeKeyHandler } from './revoke-key';

@Module({
  imports: [TypeOrmModule.forFeature([ApiKey])],
  providers: [AccessQueries, IdempotentAnswers, CreateKeyHandler, RevokeKeyHandler],
  exports: [AccessQueries, IdempotentAnswers],
})
export class AccessModule {}

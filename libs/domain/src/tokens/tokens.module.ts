import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CreateTokenHandler } from './create-token';
import { CreationGuards } from './creation-guards';
import { SetIsinHandler } from './isin';
import { Token } from './token.entity';
import { TokenQueries } from './tokens.queries';

@Module({
  imports: [TypeOrmModule.forFeature([Token])],
  providers: [CreateTokenHandler, CreationGuards, SetIsinHandler, TokenQueries],
  exports: [CreationGuards, TokenQueries],
})
export class TokensModule {}

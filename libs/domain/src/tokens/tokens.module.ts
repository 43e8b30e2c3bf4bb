import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CreateTokenHandler } from './create-token';
import { SetIsinHandler } from './isin';
import { Token } from './token.entity';
import { TokenQueries } from './tokens.queries';

@Module({
  imports: [TypeOrmModule.forFeature([Token])],
  providers: [CreateTokenHandler, SetIsinHandler, TokenQueries],
  exports: [TokenQueries],
})
export class TokensModule {}

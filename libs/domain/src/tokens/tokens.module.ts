import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CreateTokenHandler } from './create-token';
import { Token } from './token.entity';
import { TokenQueries } from './tokens.queries';

@Module({
  imports: [TypeOrmModule.forFeature([Token])],
  providers: [CreateTokenHandler, TokenQueries],
  exports: [TokenQueries],
})
export class TokensModule {}

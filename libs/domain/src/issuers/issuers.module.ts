import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CreateIssuerHandler } from './create-issuer';
import { Issuer } from './issuer.entity';
import { IssuerQueries } from './issuers.queries';
import { SetIssuerSuspendedHandler } from './set-suspended';

@Module({
  imports: [TypeOrmModule.forFeature([Issuer])],
  providers: [IssuerQueries, CreateIssuerHandler, SetIssuerSuspendedHandler],
  exports: [IssuerQueries],
})
export class IssuersModule {}

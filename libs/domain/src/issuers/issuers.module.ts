import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CreateIssuerHandler } from './create-issuer';
import { Issuer } from './issuer.entity';

@Module({ imports: [TypeOrmModule.forFeature([Issuer])], providers: [CreateIssuerHandler] })
export class IssuersModule {}

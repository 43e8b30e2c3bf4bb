import { Module } from '@nestjs/common';
import { Catalogue } from './catalogue';
import { RegisterModuleHandler } from './register-module';
import { VerifyModuleHandler } from './verify-module';

@Module({ providers: [Catalogue, RegisterModuleHandler, VerifyModuleHandler], exports: [Catalogue] })
export class CatalogueModule {}

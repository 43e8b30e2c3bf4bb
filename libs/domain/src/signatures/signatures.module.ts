import { Module } from '@nestjs/common';
import { CancelOperationHandler } from './cancel-operation';
import { SignatureQueries } from './signatures.queries';

@Module({ providers: [SignatureQueries, CancelOperationHandler], exports: [SignatureQueries] })
export class SignaturesModule {}

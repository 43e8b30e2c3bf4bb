import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { PoliciesModule } from '../policies';
import { ImportFileHandler } from './import-file';

@Module({ imports: [ChecksModule, PoliciesModule], providers: [ImportFileHandler] })
export class ImportsModule {}

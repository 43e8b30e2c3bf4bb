import { Module } from '@nestjs/common';
import { ViolationsModule } from '../violations';
import { ExportQueries } from './exports.queries';

@Module({ imports: [ViolationsModule], providers: [ExportQueries], exports: [ExportQueries] })
export class ExportsModule {}

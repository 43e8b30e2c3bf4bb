import { Module } from '@nestjs/common';
import { ExportQueries } from './exports.queries';

@Module({ providers: [ExportQueries], exports: [ExportQueries] })
export class ExportsModule {}

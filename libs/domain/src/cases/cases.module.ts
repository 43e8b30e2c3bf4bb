import { Module } from '@nestjs/common';
import { AddCaseDocumentHandler, AddCaseNoteHandler } from './annotate-case';
import { CaseQueries } from './cases.queries';
import { DecideCaseHandler } from './decide-case';

@Module({
  providers: [CaseQueries, AddCaseNoteHandler, AddCaseDocumentHandler, DecideCaseHandler],
  exports: [CaseQueries],
})
export class CasesModule {}

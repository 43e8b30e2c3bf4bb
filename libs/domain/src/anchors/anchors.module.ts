import { Module } from '@nestjs/common';
import { PoliciesModule } from '../policies';
import { AnchorDocumentHandler } from './anchor-document';
import { AnchorLogHandler } from './anchor-log';
import { AnchorSchedule } from './anchor-schedule';
import { AnchorQueries } from './anchors.queries';
import { DueAnchors } from './due-anchors';

@Module({
  imports: [PoliciesModule],
  providers: [AnchorQueries, AnchorSchedule, DueAnchors, AnchorDocumentHandler, AnchorLogHandler],
  exports: [AnchorQueries, AnchorSchedule],
})
export class AnchorsModule {}

export { AnchorDocument, type AnchoredDocument } from './anchor-document';
export { AnchorLog } from './anchor-log';
export { AnchorSchedule } from './anchor-schedule';
export { AnchorsModule } from './anchors.module';
export * from './anchors.queries';

export type { ExportFilter } from './export-kind';
export { ExportsModule } from './exports.module';
export { ExportQueries } from './exports.queries';
export type { ExportName } from './kinds';

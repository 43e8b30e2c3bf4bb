export { type CellFormat, type ExportFilter, type ExportKind, plain, tokens } from './export-kind';
export { ExportsModule } from './exports.module';
export { type ExportedFile, ExportQueries } from './exports.queries';
export type { ExportName } from './kinds';

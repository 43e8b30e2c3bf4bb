export { ImportFile } from './import-file';
export type { ImportOptions, ImportResult } from './import-job';
export { ImportsModule } from './imports.module';
export { type ImportKind, POLYMATH_LAYOUTS } from './polymath/catalogue';

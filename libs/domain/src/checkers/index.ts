export * from './add-mirror';
export { CHECKER_STATUSES } from './checker';
export * from './checker-extension';
export * from './checkers.module';
export { attachChecker } from './claim';
export * from './draft-from-checker';
export * from './inspect';
export { MirrorQueries, type MirrorView } from './mirrors.queries';
export * from './remove-mirror';

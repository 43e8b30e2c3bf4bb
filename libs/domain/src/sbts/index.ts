export { DEFAULT_SBT_CONDITIONS, SBT_MODULES } from './conditions';
export * from './create-sbt';
export * from './retire-sbt';
export * from './sbt-extension';
export * from './sbts.module';
export * from './sbts.queries';

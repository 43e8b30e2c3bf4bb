export type { ScreeningOptions } from './opinions';
export * from './scoring';
export * from './wallet-screening';
export * from './wallet-screening.module';

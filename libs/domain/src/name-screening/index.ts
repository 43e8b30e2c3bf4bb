export * from './name-screener';
export * from './name-screening.module';

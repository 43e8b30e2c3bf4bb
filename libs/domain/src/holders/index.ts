export * from './holder-detail';
export * from './holder-terms';
export * from './holders.module';
export * from './holders.queries';
export * from './set-holder-terms';

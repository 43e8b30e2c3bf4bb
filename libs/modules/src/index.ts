export * from './state';
export * from './values';

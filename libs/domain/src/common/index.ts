export * from './actor';
export * from './errors';
export * from './logger';
export * from './page';
export * from './text';
export * from './slots';
export * from './ip-ranges';

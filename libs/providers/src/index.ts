export * from './errors';
export * from './http/address-guard';
export * from './http/guarded-request';
export * from './types';

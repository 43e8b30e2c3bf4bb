export * from './addresses';
export * from './amounts';
export * from './countries';
export * from './invalid-value';
export * from './names';
export * from './times';

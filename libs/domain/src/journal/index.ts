export * from './bookmark';
export * from './trim-journal';

export * from './planners';
export * from './transfer-judge';

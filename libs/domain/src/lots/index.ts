export * from './lots.queries';

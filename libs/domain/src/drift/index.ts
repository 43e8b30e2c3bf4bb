export * from './drift-watch';

export * from './sender';
export * from './simulate';
export * from './tracker';

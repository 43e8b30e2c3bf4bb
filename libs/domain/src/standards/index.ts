export * from './standards';
export * from './support';

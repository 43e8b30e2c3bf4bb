export * from './drift-watch';
export type { Difference } from './finding';
export * from './note-difference';

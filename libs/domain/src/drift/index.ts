export * from './drift-watch';
export * from './note-difference';
export { openDrift } from './drift-store';
export { examine, groupBy } from './examine';
export * from './finding';
export * from './rota';

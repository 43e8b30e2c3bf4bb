export * from './mirror';
export type { Factory } from './factories';
export { deployMissing } from './deploy-missing';
export { callAs } from './owner-calls';
export * from './plan';
export * from './targets';
export { holdsPolicy, isLostWrite, notSignedHere, proposedHere } from './own-writes';
export * from './register';

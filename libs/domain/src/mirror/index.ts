export * from './mirror';
export type { MirrorServices } from './plan';
export { holdsPolicy, isLostWrite, notSignedHere, proposedHere } from './own-writes';
export * from './register';

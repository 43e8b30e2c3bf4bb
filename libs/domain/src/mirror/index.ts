export * from './mirror';
export type { MirrorServices } from './plan';
export { hasOwnMark, holdsPolicy, notSignedHere } from './own-writes';
export * from './register';

export * from './access.module';
export * from './access.queries';
export type { KeyView } from './api-key.entity';
export { CreateKey } from './create-key';
export * from './idempotent-answers';
export { type Administrator, createAdminKey, insertKey, type NewKey } from './keys';
export { RevokeKey } from './revoke-key';
export * from './roles';

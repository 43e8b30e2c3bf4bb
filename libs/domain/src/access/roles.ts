/** What a key of an issuer may hold. */
export const ROLES = ['admin', 'compliance', 'issuance', 'kyc-provider', 'checker', 'auditor'] as const;
export type Role = (typeof ROLES)[number];

/** The one role of a key that belongs to no issuer. */
export const PLATFORM = 'platform';
export type AnyRole = Role | typeof PLATFORM;

/** An issuer's admin can make itself a key with any role, so it is let through wherever another role is. */
export function mayCall(held: readonly AnyRole[], allowed: readonly AnyRole[]): boolean {
  return allowed.some((role) => held.includes(role) || (role !== PLATFORM && held.includes('admin')));
}

/** Their work is the whole issuer's, so a key with one of them cannot be limited to a token. */
export const ISSUER_WIDE_ROLES: readonly Role[] = ['admin', 'kyc-provider'];

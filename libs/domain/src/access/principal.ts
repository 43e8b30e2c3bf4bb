import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { sql } from '../database';
import type { Lineage } from './lineage';
import { type AnyRole, type Role, ROLES } from './roles';

/** What a credential may do, until when, and from where. Null sets no limit. */
export interface Grant {
  roles: AnyRole[];
  /** The symbol of the one token that it may work on. */
  token: string | null;
  cidrs: string[] | null;
  expiresAt: Date | null;
}

/** Whom a request comes from: an API key, or a user of the OIDC provider. */
export interface Principal extends Grant {
  kind: 'key' | 'user';
  id: string;
  name: string;
  issuerId: string | null;
  lineage: Lineage;
  /** A user's groups that the issuer has given roles. */
  groups?: string[];
}

export const LIVE_KEY = 'revoked_at is null and (expires_at is null or expires_at > clock_timestamp())';

export function unauthenticated(message: string): DomainError {
  return new DomainError('unauthenticated', 'unauthenticated', message);
}

export function forbidden(message: string, code = 'forbidden'): DomainError {
  return new DomainError('forbidden', code, message);
}

export function issuerSuspended(): DomainError {
  return forbidden("The platform's administrator has suspended this issuer.", 'issuer-suspended');
}

export function inRoleOrder(roles: readonly AnyRole[]): Role[] {
  return ROLES.filter((role) => roles.includes(role));
}

/** A request may wait long between its authentication and its write: for its upload, its turn, or an approval. */
export async function requireStanding(manager: EntityManager, principal: Principal): Promise<void> {
  const { kind, id, issuerId, groups, roles } = principal;
  const [standing] = await sql<{ suspended: boolean; stands: boolean }>(
    manager,
    `select suspended_at is not null as suspended,
       exists (select from api_key where id = $2 and ${LIVE_KEY})
       or $2 is null and $4 <@ array(select unnest(roles) from sign_in_group where issuer_id = $1 and name = any($3))
       as stands
     from issuer where id = $1`,
    [issuerId, kind === 'key' ? id : null, groups ?? [], roles],
  );
  if (!standing?.stands) throw unauthenticated('The credential has just been revoked, has expired or has lost a role.');
  if (standing.suspended) throw issuerSuspended();
}

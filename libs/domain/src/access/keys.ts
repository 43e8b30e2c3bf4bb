import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import { type Actor, notFound } from '../common';
import { sql } from '../database';
import { type Lineage, madeBy, ownLineage } from './lineage';
import { type Grant, LIVE_KEY, type Principal } from './principal';

/** The platform's administrator, who acts for no issuer. */
export type Administrator = Omit<Actor, 'issuerId'>;

export const KEY_STATUSES = ['active', 'expired', 'revoked'] as const;

export interface KeyView extends Grant {
  id: string;
  name: string;
  status: (typeof KEY_STATUSES)[number];
  /** The key's first characters, by which its owner can tell it from others. */
  hint: string;
  createdBy: string | null;
  createdAt: Date;
  revokedAt: Date | null;
  replacedBy: string | null;
}

/** A key with its secret, which is not stored and so can be shown only now. */
export type NewKey = KeyView & { apiKey: string };

export interface KeyOrder extends Partial<Omit<Grant, 'roles'>> {
  roles: Readonly<Grant['roles']>;
  issuerId: string | null;
  name: string;
  /** Left out for a key from outside the issuer: its first one, or one from the command line. */
  maker?: Principal;
  createdBy?: string;
  /** Of the key that it replaces. */
  lineage?: Lineage;
}

export const KEY_PATTERN = /^gh_[\w-]{43}$/;
const HINT_LENGTH = 9;

export const KEY_COLUMNS = `id, name, roles, token, cidrs, expires_at as "expiresAt",
  case when ${LIVE_KEY} then 'active' when revoked_at is null then 'expired' else 'revoked' end as status, hint,
  created_by as "createdBy", created_at as "createdAt", revoked_at as "revokedAt", replaced_by as "replacedBy"`;

/** `$1` is an issuer's id, or null for the keys of the platform's administrator. */
export const OF_OWNER = '(issuer_id = $1 or $1::uuid is null and issuer_id is null)';

export function hashKey(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}

export async function isUnderFourEyes(manager: EntityManager, issuerId: string | null): Promise<boolean> {
  const found = await sql(manager, `select from issuer where id = $1 and four_eyes @> '{"enabled": true}'`, [issuerId]);
  return found.length > 0;
}

export async function insertKey(manager: EntityManager, order: KeyOrder): Promise<NewKey> {
  const { issuerId, name, roles, token, cidrs, expiresAt, maker, createdBy = maker?.id } = order;
  const id = randomUUID();
  const own = order.lineage ?? ownLineage(id);
  const lineage = maker ? madeBy(own, maker.lineage, await isUnderFourEyes(manager, issuerId)) : own;
  const apiKey = `gh_${randomBytes(32).toString('base64url')}`;
  const hint = apiKey.slice(0, HINT_LENGTH);
  const [stored] = await sql<KeyView>(
    manager,
    `insert into api_key (id, issuer_id, name, roles, token, cidrs, expires_at, created_by, lineage, hash, hint)
     values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) returning ${KEY_COLUMNS}`,
    [id, issuerId, name, roles, token, cidrs, expiresAt, createdBy, lineage, hashKey(apiKey), hint],
  );
  if (!stored) throw new Error('The new key was not stored.');
  return { ...stored, apiKey };
}

export async function findKey(
  manager: EntityManager,
  issuerId: string | null,
  id: string,
): Promise<{ key: KeyView; lineage: Lineage }> {
  const [row] = await sql<KeyView & { lineage: Lineage }>(
    manager,
    `select ${KEY_COLUMNS}, lineage from api_key where ${OF_OWNER} and id = $2`,
    [issuerId, isUUID(id) ? id : null],
  );
  if (!row) throw notFound('key', id);
  const { lineage, ...key } = row;
  return { key, lineage };
}

/** For the audit log. */
export function grantOf({ roles, token, cidrs, expiresAt }: Grant): Grant {
  return { roles, token, cidrs, expiresAt };
}

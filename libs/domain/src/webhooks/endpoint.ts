import { InvalidValue } from '@gatehouse/modules';
import { isPlainlyPrivate, NOT_PUBLIC } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { invalidInput, notFound, parseText } from '../common';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import type { Settings } from '../settings';
import { newSecret } from './signature';

export const MAX_ENDPOINTS = 10;
export const LONGEST_URL = 2000;
const LONGEST_FILTER = 100;
const FILTER = /^([a-z][a-z0-9-]*\.)*\*$|^[a-z][a-z0-9-]*(\.[a-z][a-z0-9-]*)+$/;

export interface EndpointFields {
  url: string;
  description: string | null;
  events: string[];
  enabled: boolean;
}

export interface EndpointView extends EndpointFields {
  id: string;
  disabledReason: string | null;
  createdAt: Date;
  /** When the last of the secrets before the current one stops signing. */
  oldSecretsExpireAt: Date | null;
}

export const ENDPOINT_COLUMNS = `id, url, description, events, enabled, disabled_reason as "disabledReason",
  created_at as "createdAt",
  (select max(expires_at) from webhook_secret where endpoint_id = id and expires_at > now()) as "oldSecretsExpireAt"`;

export function parseUrl(value: unknown): string {
  const text = parseText(value, LONGEST_URL);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new InvalidValue('must be an https or http URL');
  if (url.username || url.password) {
    throw new InvalidValue('must not hold a user or a password: the signature shows who is calling');
  }
  if (url.href.length > LONGEST_URL) throw new InvalidValue(`must have at most ${LONGEST_URL} characters once encoded`);
  return url.href;
}

export function parseEventFilter(value: unknown): string {
  const filter = parseText(value, LONGEST_FILTER);
  if (FILTER.test(filter)) return filter;
  throw new InvalidValue('must be a type such as "investor.blocked", a family such as "drift.*", or "*"');
}

export function requireReachable(url: string, { webhooks }: Settings): void {
  if (isPlainlyPrivate(new URL(url), webhooks.allowedRanges))
    throw invalidInput([{ path: 'url', message: NOT_PUBLIC }]);
}

/** The path and the query of a URL often hold a token, and the audit log is read by more people than the endpoints. */
export function auditedFields({ url, events, enabled }: EndpointFields): object {
  return { origin: new URL(url).origin, events, enabled };
}

export async function findEndpoint(manager: EntityManager, issuerId: string, id: string): Promise<EndpointView> {
  const [endpoint] = await sql<EndpointView>(
    manager,
    `select ${ENDPOINT_COLUMNS} from webhook_endpoint where issuer_id = $1 and id::text = $2`,
    [issuerId, id],
  );
  if (!endpoint) throw notFound('webhook', id);
  return endpoint;
}

export function webhookSubject(id: string): string {
  return `webhook:${id}`;
}

/** Makes and stores an endpoint's current secret. */
export async function addSecret(manager: EntityManager, { secretKeys }: Settings, id: string): Promise<string> {
  const secret = newSecret();
  const sealed = new SecretBox(secretKeys).seal(secret, webhookSubject(id));
  await sql(manager, 'insert into webhook_secret (endpoint_id, sealed) values ($1, $2)', [id, sealed]);
  return secret;
}

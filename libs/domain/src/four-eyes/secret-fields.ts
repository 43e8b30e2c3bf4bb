import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { SecretBox } from '../secrets';
import type { ProposalView, ProposedRequest } from './proposal';

/** Sealed with this, the fields open for no other issuer and no other route. */
function contextOf(issuerId: string, { method, url }: Pick<ProposedRequest, 'method' | 'url'>): string {
  return `proposal ${issuerId} ${method} ${url}`;
}

/** Parts a request into what a proposal shows, and the fields of its body that nobody may read. */
export function withholdSecrets(
  box: SecretBox,
  issuerId: string,
  request: ProposedRequest,
  secretFields: readonly string[],
): { shown: ProposedRequest; sealed: Buffer | null } {
  const fields = secretFields.length > 0 ? Object.entries(request.body ?? {}) : [];
  const secrets = fields.filter(([name]) => secretFields.includes(name));
  if (secrets.length === 0) return { shown: request, sealed: null };
  const body = Object.fromEntries(fields.filter(([name]) => !secretFields.includes(name)));
  return {
    shown: { ...request, body, withheld: secrets.map(([name]) => name) },
    sealed: box.seal(JSON.stringify(Object.fromEntries(secrets)), contextOf(issuerId, request)),
  };
}

/** The request as it was sent. */
export async function restoreSecrets(
  box: SecretBox,
  manager: EntityManager,
  issuerId: string,
  { id, request }: ProposalView,
): Promise<ProposedRequest> {
  if (!request.withheld) return request;
  const statement = 'select sealed_fields as sealed from proposal where id = $1';
  const [row] = await sql<{ sealed: Buffer | null }>(manager, statement, [id]);
  // It was closed meanwhile, so the request is refused with or without them.
  if (!row?.sealed) return request;
  const secrets = JSON.parse(box.open(row.sealed, contextOf(issuerId, request))) as object;
  return { ...request, body: { ...(request.body as object), ...secrets } };
}

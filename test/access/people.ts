import { ApiClient } from '../../apps/cli/src/api-client';
import { Caller, type Json } from '../support/client';
import type { Issuer } from '../support/issuer';

/** Whoever holds one key. */
export class KeyHolder extends Caller {
  readonly id: string;

  constructor(
    private readonly apiUrl: string,
    readonly key: Json,
  ) {
    super();
    this.id = key.id;
  }

  get client(): ApiClient {
    return new ApiClient(this.apiUrl, this.key.apiKey);
  }

  async rotated(by: Caller = this, terms = {}): Promise<KeyHolder> {
    return new KeyHolder(this.apiUrl, await by.api('POST', `/v1/keys/${this.id}/rotate`, terms));
  }
}

export async function keyFrom(maker: Caller, roles: string[], more = {}): Promise<KeyHolder> {
  const key = await maker.api('POST', '/v1/keys', { name: roles.join(' and '), roles, ...more });
  return new KeyHolder(maker.client.apiUrl, key);
}

export function administratorOf({ sandbox }: Issuer): KeyHolder {
  return new KeyHolder(sandbox.info.apiUrl, { apiKey: sandbox.info.adminKey });
}

/** Such as `200` or `403 forbidden`. */
export async function outcome(request: Promise<{ ok: boolean; status: number; body: Json }>): Promise<string> {
  const { ok, status, body } = await request;
  return ok ? String(status) : `${status} ${body.code}`;
}

export const WAIT = { headers: { prefer: 'wait=60' } };
export const REASON = { reason: 'Case 7' };

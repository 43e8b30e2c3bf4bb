import { spawn } from 'node:child_process';
import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { freePort } from '../../apps/cli/src/sandbox/ports';
import { startOtherApi } from '../api/tokens/other-api';
import type { Json } from '../support/client';
import type { Sandbox } from '../support/sandbox';

export const AUDIENCE = 'urn:gatehouse:api';

/** A provider, and an API process on the sandbox's database that trusts it. */
export async function startSignIn(sandbox: Sandbox) {
  const [port, apiPort] = [await freePort(), await freePort()];
  const providerUrl = `http://127.0.0.1:${port}`;
  const redirectUri = `http://127.0.0.1:${apiPort}/oauth2-redirect.html`;
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const signingKey = { ...privateKey.export({ format: 'jwk' }), kid: 'one' };
  const env = { PROVIDER: JSON.stringify({ port, signingKey, redirectUri, audience: AUDIENCE }) };
  const provider = spawn(process.execPath, [join(__dirname, 'provider.mjs')], { env });
  await new Promise((resolve, reject) => {
    let errors = '';
    provider.stderr.on('data', (chunk) => (errors += chunk));
    provider.stdout.on('data', (chunk) => String(chunk).includes('listening') && resolve(chunk));
    provider.on('exit', () => reject(new Error(errors)));
  });
  const settings = {
    GATEHOUSE_OIDC_PROVIDER: providerUrl,
    GATEHOUSE_OIDC_AUDIENCE: AUDIENCE,
    GATEHOUSE_OIDC_CLIENT_ID: 'swagger',
    GATEHOUSE_OIDC_SCOPES: 'openid api',
    GATEHOUSE_OIDC_AUDIENCE_PARAMETER: 'resource',
  };
  const api = await startOtherApi(sandbox, settings, apiPort);

  /** The authorization code flow with PKCE, as a browser would go through it. */
  async function tokensOf(login: string, resource = AUDIENCE): Promise<Json> {
    const verifier = randomBytes(32).toString('base64url');
    const client = { client_id: 'swagger', redirect_uri: redirectUri };
    const query = new URLSearchParams({
      ...client,
      response_type: 'code',
      scope: 'openid api',
      resource,
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
      code_challenge_method: 'S256',
    });
    const cookies: string[] = [];
    const visit = async (url: string, body?: URLSearchParams) => {
      const request = { method: body ? 'POST' : 'GET', body, headers: { cookie: cookies.join('; ') } };
      const { headers } = await fetch(new URL(url, providerUrl), { ...request, redirect: 'manual' });
      cookies.push(...headers.getSetCookie().map((cookie) => cookie.split(';')[0]));
      return headers.get('location')!;
    };
    const back = await visit(await visit(await visit(`/auth?${query}`), new URLSearchParams({ login })));
    const code = new URL(back).searchParams.get('code')!;
    const body = new URLSearchParams({ ...client, grant_type: 'authorization_code', code, code_verifier: verifier });
    return (await fetch(`${providerUrl}/token`, { method: 'POST', body })).json();
  }

  const stopProvider = () => void provider.kill('SIGKILL');
  const stop = () => (stopProvider(), api.stop());
  return { apiUrl: api.url, providerUrl, settings, privateKey, publicKey, tokensOf, stopProvider, stop };
}

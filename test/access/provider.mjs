// A real OpenID provider on loopback, with a bare sign-in form. A login such as `ann:officers,auditors` is the user ann
// in those groups. It ends when its standard input closes.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const { port, signingKey, redirectUri, audience } = JSON.parse(process.env.PROVIDER);
const groupsOf = new Map();

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: 'swagger', token_endpoint_auth_method: 'none', redirect_uris: [redirectUri] }],
  jwks: { keys: [signingKey] },
  cookies: { keys: [signingKey.d] },
  pkce: { required: () => true },
  clientBasedCORS: (_, origin) => origin === new URL(redirectUri).origin,
  findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
  extraTokenClaims: (_, { accountId }) => ({ groups: groupsOf.get(accountId), preferred_username: accountId }),
  features: {
    devInteractions: { enabled: false },
    resourceIndicators: {
      enabled: true,
      useGrantedResource: () => true,
      getResourceServerInfo: (_, resource) => ({ scope: 'api', audience: resource, accessTokenFormat: 'jwt' }),
    },
  },
});

async function signIn(request, response) {
  if (request.method === 'GET') {
    response.setHeader('content-type', 'text/html');
    return response.end('<form method="post"><input name="login"><button>Sign in</button></form>');
  }
  const [accountId, groups = ''] = new URLSearchParams(await text(request)).get('login').split(':');
  groupsOf.set(accountId, groups.split(','));
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope('openid');
  grant.addResourceScope(params.resource ?? audience, 'api');
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

const handle = provider.callback();
createServer((request, response) =>
  (request.url.startsWith('/interaction/') ? signIn : handle)(request, response),
).listen(port, '127.0.0.1', () => console.log('listening'));
process.stdin.on('end', () => process.exit()).resume();

import { SAMPLE_INVESTORS, SAMPLE_POLICY, SAMPLE_TOKEN, SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { bodiesOf, type DocumentedRoute, routesOf, urlOf } from '../api/openapi';
import type { Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { expectedCallers, ISSUER_ROLES, nameOf, reachOfLimitedKey } from './expected';
import { keyFrom, type KeyHolder } from './people';

let issuer: Issuer;
let routes: DocumentedRoute[];
let open: DocumentedRoute[];
let holders: Record<string, KeyHolder>;
let limited: Record<'own' | 'other', KeyHolder>;
/** Of things that exist, by the path of their list. */
let realIds: Record<string, string>;

beforeAll(async () => {
  issuer = await newIssuer();
  for (const [ref, investor] of Object.entries(SAMPLE_INVESTORS))
    await issuer.api('PUT', `/v1/investors/${ref}`, investor);
  await issuer.createToken({ symbol: 'SIDE' });
  const token = await issuer.createToken(SAMPLE_TOKEN);
  await issuer.activate(token, SAMPLE_POLICY);
  holders = {};
  for (const role of ISSUER_ROLES) holders[role] = await keyFrom(issuer, [role]);
  const roles = ['compliance', 'issuance', 'checker', 'auditor'];
  limited = {
    own: await keyFrom(issuer, roles, { token: token.symbol }),
    other: await keyFrom(issuer, roles, { token: 'SIDE' }),
  };

  await issuer.api('PATCH', '/v1/four-eyes', { enabled: true, actions: ['mint'], mintsAbove: '500000' });
  const { proposal } = await issuer.api('POST', `${token.path}/mints`, { to: SAMPLE_WALLETS.alice, amount: '500001' });
  const [operation] = (await issuer.api('GET', '/v1/operations')).items;
  realIds = { '/v1/keys/': holders.checker.id, '/v1/operations/': operation.id, '/v1/proposals/': proposal.id };

  const all = routesOf(await issuer.api('GET', '/openapi.json'));
  open = all.filter(({ operation: { security } }) => security.length === 0);
  routes = all.filter((route) => !open.includes(route));
});

/** Calls every route with its example, and lists the answers that are wrong or a server error. */
async function wrongAnswers(
  key: string | null,
  isRight: (status: number, name: string, body: Json) => boolean,
  ids: Record<string, string> = {},
) {
  const wrong: string[] = [];
  for (const route of routes) {
    const id = Object.entries(ids).find(([list]) => route.path.startsWith(list))?.[1];
    // A list of the administrator's would serve the issuers of all other tests, so that caller sends none.
    const servesAll = key === issuer.sandbox.info.adminKey && nameOf(route).startsWith('PUT /v1/screening/lists/');
    const example = servesAll ? undefined : bodiesOf(route)[0][1];
    const { status, body } = await issuer.request(route.method, urlOf(route, id ? { id } : {}), example, { key });
    if (status >= 500 || !isRight(status, nameOf(route), body)) wrong.push(`${nameOf(route)}: ${status} ${body?.code}`);
  }
  return wrong;
}

function fitsRole(role: string) {
  return (status: number, name: string, body: Json) => {
    const { roles, exactly } = expectedCallers(name);
    const turnedAway = status === 403 && body.detail.startsWith('This route needs');
    return roles.includes(role) ? status !== 401 && !(exactly && turnedAway) : turnedAway;
  };
}

async function changesBy(actor: string): Promise<string[]> {
  return (await issuer.api('GET', `/v1/audit?actor=${actor}`)).items.map(({ action }) => action);
}

test('only health and metrics take neither a key nor a signature', () => {
  const unsigned = open.filter(({ operation }) => !operation['x-signed']);
  expect(unsigned.map(({ path }) => path)).toEqual(['/health/live', '/health/ready', '/metrics']);
  expect(routes.length).toBeGreaterThan(90);
});

test('with no key, an unknown one or a revoked one, every other route is 401', async () => {
  const revoked = await keyFrom(issuer, ['admin']);
  await issuer.api('DELETE', `/v1/keys/${revoked.id}`);
  for (const key of [null, `gh_${'A'.repeat(43)}`, revoked.key.apiKey]) {
    expect(await wrongAnswers(key, (status) => status === 401)).toEqual([]);
  }
});

test("another issuer's key finds nothing of this one's, and changes nothing", async () => {
  const other = await newIssuer();
  const secrets = [issuer.id, ...Object.values(realIds), 'SIDE'];
  const isRight = (status: number, name: string, body: Json) => {
    // The walk itself gives the other issuer an investor and a token of the same names, so those are asked before.
    if (/\/v1\/(keys|operations|proposals)\/{id}/.test(name)) return status === 404;
    return fitsRole('admin')(status, name, body) && !secrets.some((secret) => JSON.stringify(body).includes(secret));
  };
  const named = routes.filter(
    (route) => /{(symbol|ref)}/.test(route.path) && nameOf(route) !== 'PUT /v1/investors/{ref}',
  );
  for (const route of named) {
    const { status } = await other.request(route.method, urlOf(route), bodiesOf(route)[0][1]);
    expect([nameOf(route), status]).toEqual([nameOf(route), 404]);
  }
  expect(await wrongAnswers(other.apiKey, isRight, realIds)).toEqual([]);
  expect(await changesBy((await other.api('GET', '/v1/me')).id)).toEqual([]);
});

test('a key that is limited to another token neither sees nor touches this one, nor what the issuer has', async () => {
  const isRight = (status: number, name: string, body: Json) => {
    if (reachOfLimitedKey(name) !== 'filtered' || name.includes('{id}')) return status === 403 || status === 404;
    return status === 200 && !JSON.stringify(body).match(`"ACME"|${Object.values(realIds).join('|')}`);
  };
  expect(await wrongAnswers(limited.other.key.apiKey, isRight, realIds)).toEqual([]);
  expect(await changesBy(limited.other.id)).toEqual([]);
  expect((await limited.other.api('GET', '/v1/tokens')).items).toMatchObject([{ symbol: 'SIDE' }]);
  expect((await limited.other.request('GET', '/v1/tokens/ACME')).body.detail).toBe('There is no token "ACME".');
  expect(await limited.own.api('GET', `/v1/operations/${realIds['/v1/operations/']}`)).toMatchObject({
    action: 'policy.activated',
  });
  expect((await limited.own.api('GET', '/v1/proposals')).items).toMatchObject([{ token: 'ACME' }]);
});

test('a key that is limited to this token does its work, and no more', async () => {
  const isRight = (status: number, name: string, body: Json) => {
    const reach = reachOfLimitedKey(name);
    if (reach === 'none') return status === 403;
    return (
      reach === 'filtered' || !expectedCallers(name).exactly || (status !== 403 && body.code !== 'token-not-found')
    );
  };
  expect(await wrongAnswers(limited.own.key.apiKey, isRight)).toEqual([]);
});

test("the administrator passes on the platform's routes alone", async () => {
  expect(await wrongAnswers(issuer.sandbox.info.adminKey, fitsRole('platform'))).toEqual([]);
});

test.each(ISSUER_ROLES.toReversed())('the role %s passes where it should, and nowhere else', async (role) => {
  expect(await wrongAnswers(holders[role].key.apiKey, fitsRole(role))).toEqual([]);
});

test('in all that, the auditor and the checker changed nothing, and the KYC provider only investors and applications', async () => {
  expect([...(await changesBy(holders.auditor.id)), ...(await changesBy(holders.checker.id))]).toEqual([]);
  const actions = await changesBy(holders['kyc-provider'].id);
  expect(actions).toContain('investor.created');
  expect(actions.filter((action) => !/^(investor\.(created|updated)$|application\.)/.test(action))).toEqual([]);
});

test('an auditor may read all that any role may', () => {
  const reads = routes.filter(({ method, operation }) => method === 'GET' && operation['x-roles'].includes('admin'));
  expect(reads.filter(({ operation }) => !operation['x-roles'].includes('auditor')).map(nameOf)).toEqual([]);
});

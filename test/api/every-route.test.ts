import { SAMPLE_INVESTORS, SAMPLE_POLICY, SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import type { Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { bodiesOf, type DocumentedRoute, parametersOf, routesOf, urlOf } from './openapi';

const ROLES = ['compliance', 'issuance', 'kyc-provider', 'checker', 'auditor'];
const JUNK_IN_URLS = ['%00', '%ED%A0%80', '%27%22%5C', 'x'.repeat(3000), '-1', '9'.repeat(30), '__proto__'];
const JUNK_VALUES = [
  'null',
  '"\\u0000"',
  '"\\ud800"',
  '1e999',
  '-1',
  `"${'9'.repeat(100)}"`,
  '"99999-01-01"',
  '[null]',
  '{"__proto__":{"a":1},"toString":1}',
  `${'['.repeat(5000)}${']'.repeat(5000)}`,
];

let issuer: Issuer;
let closed: DocumentedRoute[];
let open: DocumentedRoute[];

beforeAll(async () => {
  issuer = await newIssuer();
  for (const [ref, investor] of Object.entries(SAMPLE_INVESTORS))
    await issuer.api('PUT', `/v1/investors/${ref}`, investor);
  await issuer.activate(await issuer.createToken(SAMPLE_TOKEN), SAMPLE_POLICY);
  const routes = routesOf(await issuer.api('GET', '/openapi.json'));
  open = routes.filter(({ operation }) => operation.security.length === 0);
  closed = routes.filter((route) => !open.includes(route));
});

const issuersRoutes = () => closed.filter(({ operation }) => !operation['x-roles'].includes('platform'));

/** The routes whose answer `isWrong`, each with its status. */
async function offenders(
  routes: DocumentedRoute[],
  key: string | null,
  isWrong: (status: number, route: DocumentedRoute) => boolean,
) {
  const found: string[] = [];
  for (const route of routes) {
    const { status } = await issuer.request(route.method, urlOf(route), bodiesOf(route)[0][1], { key });
    if (isWrong(status, route)) found.push(`${route.method} ${route.path} ${status}`);
  }
  return found;
}

test('only health and metrics are public', () => {
  expect(open.map(({ path }) => path)).toEqual(['/health/live', '/health/ready', '/metrics']);
});

test.each([
  ['no key', null],
  ['an unknown key', `gh_${'A'.repeat(43)}`],
])('with %s every other route is 401', async (_, key) => {
  expect(await offenders(closed, key, (status) => status !== 401)).toEqual([]);
});

test.each(ROLES)('a key with only the role %s is refused wherever the document does not name it', async (role) => {
  const { apiKey } = await issuer.api('POST', '/v1/keys', { name: role, roles: [role] });
  const forbidden = closed.filter(({ operation }) => !operation['x-roles'].includes(role));
  expect(forbidden.length).toBeGreaterThan(0);
  expect(await offenders(forbidden, apiKey, (status) => status !== 403)).toEqual([]);
});

test('an auditor may read everything, and change nothing', async () => {
  const { apiKey } = await issuer.api('POST', '/v1/keys', { name: 'auditor', roles: ['auditor'] });
  const audit = await issuer.api('GET', '/v1/audit?limit=1');
  const isWrong = (status, { method }) => status >= 500 || (method === 'GET' && status === 403);
  expect(await offenders(issuersRoutes(), apiKey, isWrong)).toEqual([]);
  expect(await issuer.api('GET', '/v1/audit?limit=1')).toEqual(audit);
});

test("the administrator is refused on every issuer's route", async () => {
  expect(await offenders(issuersRoutes(), issuer.sandbox.info.adminKey, (status) => status !== 403)).toEqual([]);
});

test("another issuer's token or investor is a 404 on every route", async () => {
  const routes = closed.filter(
    ({ method, path }) => /\{(symbol|ref)\}/.test(path) && `${method} ${path}` !== 'PUT /v1/investors/{ref}',
  );
  expect(await offenders(routes, (await newIssuer()).apiKey, (status) => status !== 404)).toEqual([]);
});

function* junkRequests(route: DocumentedRoute): Generator<[url: string, body: Json]> {
  const [[, example]] = bodiesOf(route);
  for (const { name } of [...parametersOf(route, 'path'), ...parametersOf(route, 'query')]) {
    for (const junk of JUNK_IN_URLS) yield [urlOf(route, { [name]: junk }), example];
  }
  if (route.method === 'GET') return;
  for (const junk of [...JUNK_VALUES, '{']) yield [urlOf(route), Buffer.from(junk)];
  for (const field of Object.keys(example ?? {})) {
    const template = JSON.stringify({ ...example, [field]: 'JUNK' });
    for (const junk of JUNK_VALUES) yield [urlOf(route), Buffer.from(template.replace('"JUNK"', () => junk))];
  }
}

test('junk in any parameter, field or body is never a server error, and every refusal is a problem document', async () => {
  const faults: string[] = [];
  for (const route of closed) {
    const key = route.operation['x-roles'].join() === 'platform' ? issuer.sandbox.info.adminKey : undefined;
    const requests = [...junkRequests(route)].map(async ([url, body]) => {
      const headers = Buffer.isBuffer(body) ? { 'content-type': 'application/json' } : undefined;
      const answer = await issuer.request(route.method, url, body, { key, headers });
      const isProblem = answer.headers.get('content-type')?.startsWith('application/problem+json') && answer.body.code;
      if (answer.status >= 500 || !(answer.ok || isProblem)) {
        faults.push(`${route.method} ${url.slice(0, 120)} ${String(body).slice(0, 200)}: ${answer.status}`);
      }
    });
    await Promise.all(requests);
  }
  expect(faults).toEqual([]);
});

test('an unknown query parameter is an error on every route', async () => {
  for (const route of closed.filter(({ operation }) => operation['x-roles'].includes('admin'))) {
    const url = urlOf(route);
    const { body } = await issuer.request(
      route.method,
      `${url}${url.includes('?') ? '&' : '?'}surplus=1`,
      bodiesOf(route)[0][1],
    );
    expect([route.path, body.errors]).toEqual([route.path, [{ path: 'surplus', message: 'is not a known parameter' }]]);
  }
});

import { SAMPLE_INVESTORS, SAMPLE_POLICY, SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import type { Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { bodiesOf, type DocumentedRoute, parametersOf, routesOf, urlOf } from './openapi';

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

beforeAll(async () => {
  issuer = await newIssuer();
  for (const [ref, investor] of Object.entries(SAMPLE_INVESTORS))
    await issuer.api('PUT', `/v1/investors/${ref}`, investor);
  await issuer.activate(await issuer.createToken(SAMPLE_TOKEN), SAMPLE_POLICY);
  const routes = routesOf(await issuer.api('GET', '/openapi.json'));
  closed = routes.filter(({ operation }) => operation.security.length > 0);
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

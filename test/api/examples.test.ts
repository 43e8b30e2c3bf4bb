import { until } from '../../apps/cli/src/sandbox/wait';
import { KeyHolder } from '../access/people';
import type { Json } from '../support/client';
import { Sandbox } from '../support/sandbox';
import { bodiesOf, departures, type DocumentedRoute, generatedIds, routesOf, urlOf } from './openapi';

/** Routes that act on something which the sample does not have. */
const NOT_IN_SAMPLE = [
  '/v1/admin/modules/{name}', // a module of a third party
  '/v1/admin/keys/{id}', // an administrator's key to spare
  '/v1/admin/operations/{id}/', // a failed or stuck operation
  '/v1/operations/{id}/safe-batch', // one that awaits a signature
  '/v1/operations/{id}/cancel',
  '/v1/tokens/{symbol}/investor-imports', // an ERC-3643 token
  '/v1/proposals/{id}',
  '/v1/tokens/{symbol}/distributions/{id}/s', // shares, which the worker calculates a moment later
  '/v1/tokens/{symbol}/settlements/{id}/signatures', // the parties' signatures
  '/v1/tokens/{symbol}/settlements/{id}/execute',
  '/v1/tokens/{symbol}/policies/from-checker', // a checker of someone else's
  '/v1/ticker-reservations/{symbol}/transfer', // a second issuer
  '/v1/payments/{id}', // a message that the bank has signed
  '/v1/broker/issuances/{id}', // a request of the broker's
  '/v1/tokens/{symbol}/redemptions/{id}', // a transfer that a holder has signed
  '/v1/cases/{id}', // the sample has no list, and so no hit
  '/v1/suspicious-activity/{id}',
  '/v1/applications/{id}/wallets/{address}/proof', // the applicant's signature
];

let sandbox: Sandbox;
let document: Json;

beforeAll(async () => {
  sandbox = await Sandbox.start({ sample: true });
  document = await sandbox.api('GET', '/openapi.json');
});
afterAll(() => sandbox?.stop());

async function faultsOfExample(route: DocumentedRoute, body: Json): Promise<string[]> {
  const { method, operation } = route;
  const key = operation['x-roles'].join() === 'platform' ? sandbox.info.adminKey : undefined;
  const url = urlOf(
    route,
    await generatedIds(key ? new KeyHolder(sandbox.info.apiUrl, { apiKey: key }) : sandbox, route),
  );
  const answer = await sandbox.request(method, url, body, { key });
  if (!answer.ok) return [`${answer.status} ${answer.body.detail}`];
  const documented = operation.responses[answer.status];
  if (!documented) return [`${answer.status} is not documented`];

  const schema = documented.content['application/json']?.schema;
  const faults = schema ? departures(document, schema, answer.body) : [];
  if (!answer.body.operation?.id) return faults;
  const ended = await until('the operation to end', async () => {
    const found = await sandbox.api('GET', `/v1/operations/${answer.body.operation.id}`);
    return !['pending', 'submitted'].includes(found.status) && found;
  });
  return ended.status === (route.path.endsWith('/hand-over') ? 'awaiting-signature' : 'confirmed')
    ? faults
    : [...faults, `the operation is ${ended.status}: ${ended.failure?.message}`];
}

test('every example succeeds on the sample, reaches the chain, and answers as documented', async () => {
  const routes = routesOf(document)
    .filter(({ path }) => !NOT_IN_SAMPLE.some((start) => path.startsWith(start)))
    // Only an outside party can sign these.
    .filter(({ operation }) => !operation['x-signed']);
  // A part goes before the whole that it belongs to.
  const deletes = routes.filter(({ method }) => method === 'DELETE').sort((a, b) => b.path.length - a.path.length);
  const faults = new Set<string>();
  for (const route of [...routes.filter((each) => !deletes.includes(each)), ...deletes]) {
    for (const [name, body] of bodiesOf(route)) {
      for (const fault of await faultsOfExample(route, body))
        faults.add(`${route.method} ${route.path} (${name}): ${fault}`);
    }
  }
  expect(routes.length).toBeGreaterThan(50);
  expect([...faults]).toEqual([]);
});

test('every route has a summary, a known tag and its own id, and every tag has a route', () => {
  const operations = routesOf(document).map(({ operation }) => operation);
  expect(operations.filter(({ summary }) => !summary)).toEqual([]);
  expect(new Set(operations.flatMap(({ tags }) => tags))).toEqual(new Set(document.tags.map(({ name }) => name)));
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
});

// Two classes of one name become one schema, and then one route documents the other's body.
test("every example of a request fits its route's schema", () => {
  const faults = routesOf(document).flatMap((route) => {
    const schema = route.operation.requestBody?.content['application/json']?.schema;
    const found = bodiesOf(route).flatMap(([, body]) => (schema && body ? departures(document, schema, body) : []));
    return found.map((fault) => `${route.method} ${route.path}: ${fault}`);
  });
  expect(faults).toEqual([]);
});

test('every reference in the document leads to a schema', () => {
  const names = [...JSON.stringify(document).matchAll(/"#\/components\/schemas\/([^"]+)"/g)].map(([, name]) => name);
  expect(names).toContain('Policy');
  expect(names.filter((name) => !(name in document.components.schemas))).toEqual([]);
});

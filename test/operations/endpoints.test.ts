import { type Issuer, newIssuer } from '../support/issuer';

// Every endpoint here is disabled, so nothing is delivered.

let issuer: Issuer;
beforeEach(async () => (issuer = await newIssuer()));

const create = (fields: object = {}) =>
  issuer.request('POST', '/v1/webhooks', { url: 'https://hooks.invalid/in?token=private', enabled: false, ...fields });

test('loopback is refused in every spelling, at creation and at a change', async () => {
  const { id } = (await create()).body;
  const message = 'leads to an address that is not public, and GATEHOUSE_WEBHOOK_ALLOWED_RANGES does not allow it';
  for (const host of [
    'localhost',
    'LOCALHOST.',
    'a.localhost',
    '127.0.0.1',
    '127.1',
    '0x7f.1',
    '2130706433',
    '[::1]',
    '[::ffff:127.0.0.1]',
  ]) {
    const url = `http://${host}/`;
    expect((await create({ url })).body.errors).toEqual([{ path: 'url', message }]);
    expect((await issuer.request('PATCH', `/v1/webhooks/${id}`, { url })).body.errors).toEqual([
      { path: 'url', message },
    ]);
  }
});

test('a bad URL or filter is named', async () => {
  expect(
    (await create({ url: 'ftp://hooks.invalid', events: ['investor', '*.blocked'] })).body.errors
      .map(({ path }) => path)
      .sort(),
  ).toEqual(['events[0]', 'events[1]', 'url']);
  expect((await create({ url: 'https://me:pass@hooks.invalid' })).body.detail).toMatch(/must not hold a user/);
});

test('the secret is shown once, and neither it nor the rest of the URL is left lying about', async () => {
  const { secret, ...endpoint } = (await create()).body;
  expect(secret).toMatch(/^whsec_[A-Za-z0-9+/]{43}=$/);
  expect(await issuer.api('GET', '/v1/webhooks')).toEqual({ items: [endpoint], nextCursor: null });
  const [{ sealed }] = await issuer.sandbox.sql('select sealed from webhook_secret where endpoint_id = $1', [
    endpoint.id,
  ]);
  expect(sealed.includes(secret.slice(6))).toBe(false);
  const [entry] = (await issuer.api('GET', '/v1/audit?action=webhook.created')).items;
  expect(entry.details).toEqual({ origin: 'https://hooks.invalid', events: ['*'], enabled: false });
});

test('an issuer has ten endpoints of five live secrets each, and another sees none of them', async () => {
  for (let count = 0; count < 9; count += 1) await create();
  const path = `/v1/webhooks/${(await create()).body.id}`;
  expect((await create()).body.code).toBe('too-many-webhooks');
  for (let count = 0; count < 4; count += 1) await issuer.api('POST', `${path}/rotate-secret`, {});
  expect((await issuer.request('POST', `${path}/rotate-secret`, {})).body.code).toBe('too-many-secrets');

  const { id } = await issuer.api('POST', `${path}/test`);
  const other = await newIssuer();
  for (const route of [
    'GET ',
    'PATCH ',
    'DELETE ',
    'POST /rotate-secret',
    'POST /test',
    'POST /replay',
    'GET /deliveries',
    `GET /deliveries/${id}`,
    `POST /deliveries/${id}/replay`,
  ]) {
    const [method, rest] = route.split(' ');
    expect((await other.request(method, path + rest)).body.code).toBe('webhook-not-found');
  }
  await issuer.api('DELETE', path);
  expect((await create()).status).toBe(201);
});

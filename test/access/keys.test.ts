import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { keyFrom, type KeyHolder, outcome } from './people';

let issuer: Issuer;
beforeEach(async () => {
  issuer = await newIssuer();
});

const works = (holder: KeyHolder) => outcome(holder.request('GET', '/v1/me'));
const expire = ({ id }: KeyHolder) => issuer.sandbox.sql('update api_key set expires_at = now() where id = $1', [id]);

test('a key works until it expires, and cannot be born expired', async () => {
  const key = await keyFrom(issuer, ['checker'], { expiresAt: '2099-01-01' });
  expect(await key.api('GET', '/v1/me')).toEqual({
    kind: 'key',
    id: key.id,
    name: 'checker',
    issuerId: issuer.id,
    roles: ['checker'],
    token: null,
    cidrs: null,
    expiresAt: '2099-01-01T00:00:00.000Z',
  });
  await expire(key);
  expect((await key.request('GET', '/v1/me')).body).toMatchObject({
    status: 401,
    detail: expect.stringContaining('expired at'),
  });
  expect((await issuer.api('GET', '/v1/keys')).items[1].status).toBe('expired');
  expect(await outcome(issuer.request('POST', `/v1/keys/${key.id}/rotate`))).toBe('409 key-ended');
  const past = await issuer.request('POST', '/v1/keys', { name: 'x', roles: ['checker'], expiresAt: '2020-01-01' });
  expect(past.body.errors).toEqual([{ path: 'expiresAt', message: 'must be in the future' }]);
});

test('a rotated key keeps its rights, and the old one works for the overlap', async () => {
  const old = await keyFrom(issuer, ['issuance'], { cidrs: ['127.0.0.0/8'] });
  const next = await old.rotated(old, { overlapSeconds: 600 });
  expect(next.key).toMatchObject({ roles: ['issuance'], cidrs: ['127.0.0.0/8'], expiresAt: null, createdBy: old.id });
  const { expiresAt } = await old.api('GET', '/v1/me');
  expect(Date.parse(expiresAt) - Date.parse(next.key.createdAt)).toBe(600_000);
  expect(await outcome(issuer.request('POST', `/v1/keys/${old.id}/rotate`))).toBe('409 key-replaced');
  expect(await outcome(old.request('POST', `/v1/keys/${next.id}/rotate`))).toBe('403 forbidden');

  const last = await next.rotated(issuer, { overlapSeconds: 0 });
  expect([await works(old), await works(next), await works(last)]).toEqual(['200', '401 unauthenticated', '200']);
  expect(JSON.stringify([await issuer.api('GET', '/v1/keys'), await issuer.api('GET', '/v1/audit')])).not.toContain(
    last.key.apiKey,
  );
});

test('a key makes no key that is stronger than itself', async () => {
  const limits = { expiresAt: '2090-01-01', cidrs: ['127.0.0.0/16', '2001:db8::/32'] };
  const admin = await keyFrom(issuer, ['admin'], limits);
  const make = (more: object) => outcome(admin.request('POST', '/v1/keys', { name: 'x', roles: ['admin'], ...more }));
  expect((await keyFrom(admin, ['admin'])).key).toMatchObject({ cidrs: limits.cidrs, expiresAt: admin.key.expiresAt });
  expect(await make(limits)).toBe('201');
  expect(await make({ cidrs: ['127.0.255.0/24', '2001:db8:1::1'] })).toBe('201');
  const [first] = (await issuer.api('GET', '/v1/keys')).items;
  const refused = [
    await make({ expiresAt: '2090-01-01T00:00:01Z' }),
    await make({ cidrs: ['127.0.0.0/15'] }),
    await make({ cidrs: ['127.0.0.1', '127.1.0.0/24'] }),
    await make({ cidrs: ['::/0'] }),
    await outcome(admin.request('POST', `/v1/keys/${first.id}/rotate`)),
    await outcome(admin.request('POST', `/v1/keys/${admin.id}/rotate`, { expiresAt: '2091-01-01' })),
    await outcome(admin.request('PUT', '/v1/sign-in-groups', { groups: [{ group: 'mine', roles: ['admin'] }] })),
  ];
  expect(refused).toEqual(Array(7).fill('403 key-too-strong'));
});

test('a bound key works only from its ranges, whatever the caller claims', async () => {
  const elsewhere = await keyFrom(issuer, ['checker'], { cidrs: ['203.0.113.0/24', '::/0'] });
  const { body } = await elsewhere.request('GET', '/v1/me', undefined, {
    headers: { 'x-forwarded-for': '203.0.113.7' },
  });
  expect(body).toMatchObject({ code: 'address-not-allowed', detail: 'This key may not be used from 127.0.0.1.' });
  expect(await works(await keyFrom(issuer, ['checker'], { cidrs: ['127.0.0.1'] }))).toBe('200');
});

test('bad ranges and limits are named', async () => {
  const cidrs = ['10.1.2.3/8', '10.0.0.0/33', '010.0.0.1', '10/8', '::ffff:10.0.0.1', 7];
  const { body } = await issuer.request('POST', '/v1/keys', { name: 'x', roles: ['kyc-provider'], token: 'A', cidrs });
  expect(body.errors.map(({ path }) => path)).toEqual([...cidrs.map((_, index) => `cidrs[${index}]`), 'token']);
  expect(body.errors[0].message).toBe('has bits set after its first 8');
  expect(await outcome(issuer.request('POST', '/v1/keys', { name: 'x', roles: ['checker'], token: 'A' }))).toBe(
    '404 token-not-found',
  );
});

test('revoking with descendants ends all that a stolen key left behind', async () => {
  const [stolen, bystander] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['admin'])];
  const child = await keyFrom(stolen, ['admin']);
  const line = [stolen, child, await keyFrom(child, ['issuance']), await stolen.rotated()];
  await issuer.api('DELETE', `/v1/keys/${stolen.id}?descendants=true`);
  expect(await Promise.all([...line, bystander].map(works))).toEqual([...Array(4).fill('401 unauthenticated'), '200']);
});

test('neither an expired nor an outgoing admin key stands in for the last one', async () => {
  await expire(await keyFrom(issuer, ['admin']));
  const { id } = await issuer.api('GET', '/v1/me');
  const next = await issuer.api('POST', `/v1/keys/${id}/rotate`);
  expect(await outcome(issuer.request('DELETE', `/v1/keys/${next.id}`))).toBe('409 last-admin-key');
});

test('a write whose key is revoked while its body is on the way is refused', async () => {
  const slow = await keyFrom(issuer, ['compliance']);
  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  const answer = fetch(`${issuer.client.apiUrl}/v1/investors/late`, {
    method: 'PUT',
    headers: { 'x-api-key': slow.key.apiKey, 'content-type': 'application/json' },
    body: readable,
    duplex: 'half',
  });
  await writer.write(Buffer.from('{"wallets":'));
  expect(await works(slow)).toBe('200');
  await issuer.api('DELETE', `/v1/keys/${slow.id}`);
  await writer.write(Buffer.from('[]}'));
  await writer.close();
  expect((await answer).status).toBe(401);
  expect((await issuer.api('GET', '/v1/investors')).items).toEqual([]);
});

test("a KYC provider onboards investors and edits their facts, and never changes one's wallets", async () => {
  const provider = await keyFrom(issuer, ['kyc-provider']);
  const [one, two, stranger] = [randomAddress(), randomAddress(), randomAddress()];
  await provider.api('PUT', '/v1/investors/a', { wallets: [one, two] });
  expect(await provider.api('PUT', '/v1/investors/a', { wallets: [two, one], country: 'FR' })).toMatchObject({
    wallets: [one, two],
    country: 'FR',
  });
  for (const wallets of [[], [one], [one, stranger], [one, two, stranger]]) {
    for (const method of ['PUT', 'PATCH']) {
      expect(await outcome(provider.request(method, '/v1/investors/a', { wallets, country: 'IT' }))).toBe(
        '403 forbidden',
      );
    }
  }
  expect(await provider.api('PATCH', '/v1/investors/a', { accredited: true })).toMatchObject({
    wallets: [one, two],
    country: 'FR',
  });
});

import { newIssuer } from '../support/issuer';

test("a new issuer's key holds every role, and only the administrator makes issuers", async () => {
  const issuer = await newIssuer();
  const { items } = await issuer.api('GET', '/v1/keys');
  expect(items).toMatchObject([{ roles: ['admin', 'compliance', 'issuance', 'kyc-provider', 'checker', 'auditor'] }]);
  expect((await issuer.request('POST', '/v1/issuers', { name: 'Mine' })).body).toMatchObject({
    status: 403,
    detail: "This route needs the platform administrator's key.",
  });
  expect((await issuer.request('POST', '/v1/keys', { name: 'Mine', roles: ['platform'] })).status).toBe(400);
});

test('a key is shown once, stored as a hash, and dead from the moment it is revoked', async () => {
  const issuer = await newIssuer();
  const { apiKey, ...key } = await issuer.api('POST', '/v1/keys', { name: 'provider', roles: ['kyc-provider'] });
  const write = () => issuer.request('PUT', '/v1/investors/a', { wallets: [] }, { key: apiKey });
  expect((await write()).status).toBe(200);
  expect((await issuer.api('GET', '/v1/keys')).items[1]).toEqual(key);
  const rows = await issuer.sandbox.sql('select api_key::text from api_key where id = $1', [key.id]);
  expect(JSON.stringify(rows)).not.toContain(apiKey.slice(9));

  const revoked = await issuer.api('DELETE', `/v1/keys/${key.id}`);
  expect(await issuer.api('DELETE', `/v1/keys/${key.id}`)).toEqual({
    ...key,
    status: 'revoked',
    revokedAt: revoked.revokedAt,
  });
  expect((await write()).status).toBe(401);
  const { items } = await issuer.api('GET', '/v1/audit');
  expect(items.map(({ action, actor }) => `${action} by ${actor.name}`).slice(0, 3)).toEqual([
    'key.revoked by first key',
    'investor.created by provider',
    'key.created by first key',
  ]);
});

test("the last admin key stays, and another issuer's key is not found", async () => {
  const [issuer, other] = [await newIssuer(), await newIssuer()];
  const [{ id }] = (await issuer.api('GET', '/v1/keys')).items;
  expect((await other.request('DELETE', `/v1/keys/${id}`)).body.code).toBe('key-not-found');
  expect((await issuer.request('DELETE', `/v1/keys/${id}`)).body).toMatchObject({
    status: 409,
    code: 'last-admin-key',
  });
  const { apiKey } = await issuer.api('POST', '/v1/keys', { name: 'next', roles: ['admin'] });
  await issuer.api('DELETE', `/v1/keys/${id}`);
  expect((await issuer.request('GET', '/v1/investors', undefined, { key: apiKey })).status).toBe(200);
});

test("the audit log is paged, filtered, and the issuer's own", async () => {
  const issuer = await newIssuer();
  for (const ref of ['a', 'b', 'c']) await issuer.addInvestor(ref);
  const subjects = async (query: string) =>
    (await issuer.api('GET', `/v1/audit?${query}`)).items.map(({ subject }) => subject);
  const { nextCursor } = await issuer.api('GET', '/v1/audit?action=investor.created&limit=2');
  expect(await subjects(`action=investor.created&cursor=${nextCursor}`)).toEqual(['investor:a']);
  expect(await subjects('subject=investor:b&since=2020-01-01')).toEqual(['investor:b']);
  expect(await subjects('until=2020-01-01')).toEqual([]);
  expect(await subjects('actor=worker')).toEqual([]);
  expect(await subjects('action=issuer.created')).toEqual([`issuer:${issuer.id}`]);
});

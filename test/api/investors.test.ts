import { getAddress } from 'ethers';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';

let issuer: Issuer;
beforeEach(async () => {
  issuer = await newIssuer();
});

const addresses = (count: number) => Array.from({ length: count }, () => getAddress(randomAddress()));
const put = (ref: string, body: object) => issuer.request('PUT', `/v1/investors/${encodeURIComponent(ref)}`, body);
const patch = (ref: string, body: object) => issuer.request('PATCH', `/v1/investors/${ref}`, body);
const auditOf = async (ref: string) => (await issuer.api('GET', `/v1/audit?subject=investor:${ref}`)).items;

test('an investor is stored with its values in their one form', async () => {
  const [wallet] = addresses(1);
  const facts = { name: "<b>Zoë</b> '; --", type: 'organization', kycLevel: 3, accredited: true };
  const { body } = await put('a', {
    ...facts,
    wallets: [wallet.toLowerCase()],
    country: 'ch',
    kycExpiresAt: '9999-12-31T23:59:59.9Z',
  });
  const { warnings, ...investor } = body;
  expect(investor).toMatchObject({
    ...facts,
    ref: 'a',
    wallets: [wallet],
    country: 'CH',
    kycExpiresAt: '9999-12-31T23:59:59Z',
    blocked: false,
  });
  expect([warnings, body.operation]).toEqual([[], undefined]);
  expect(await issuer.api('GET', '/v1/investors/a')).toEqual(investor);
});

test.each(['007', 'a/b?c#d%', 'jo@example.com', '投資家 1', '__proto__', 'NULL', '{"a,b"}', 'x'.repeat(128)])(
  '%s is a reference',
  async (ref) => {
    await put(ref, { wallets: [] });
    expect((await issuer.api('GET', `/v1/investors/${encodeURIComponent(ref)}`)).ref).toBe(ref);
  },
);

test('PUT resets the facts that it leaves out, and keeps the block and the lists', async () => {
  await issuer.addInvestor('a', { name: 'A', accredited: true });
  await issuer.api('PUT', '/v1/allowlists/vip');
  await issuer.api('POST', '/v1/allowlists/vip/add', { refs: ['a'], reasonCode: 'TEST' });
  await issuer.api('POST', '/v1/investors/a/block', { reason: 'test' });
  expect((await put('a', { wallets: [] })).body).toMatchObject({
    ...{ name: null, country: null, kycLevel: 0, kycExpiresAt: null, accredited: false, wallets: [] },
    ...{ blocked: true, lists: ['vip'] },
  });
});

test('PATCH keeps what it leaves out, clears with null, and creates nobody', async () => {
  const wallet = getAddress(await issuer.addInvestor('a', { name: 'A' }));
  expect((await patch('a', { country: null, kycLevel: 2 })).body).toMatchObject({
    name: 'A',
    country: null,
    kycLevel: 2,
    wallets: [wallet],
  });
  expect((await patch('b', { country: 'DE' })).body).toMatchObject({ status: 404, code: 'investor-not-found' });
});

test('a level above 0 needs an expiry, and one in the past is a warning', async () => {
  const errors = [{ path: 'kycExpiresAt', message: 'is required with a kycLevel above 0' }];
  await issuer.addInvestor('a');
  expect((await put('b', { wallets: [], kycLevel: 1 })).body.errors).toEqual(errors);
  expect((await patch('a', { kycExpiresAt: null })).body.errors).toEqual(errors);
  expect((await patch('a', { kycExpiresAt: '2020-01-01' })).body.warnings).toEqual([
    { path: 'kycExpiresAt', message: 'is in the past (2020-01-01T00:00:00Z), so the KYC has expired' },
  ]);
  expect((await patch('a', { kycExpiresAt: null, kycLevel: 0 })).body.warnings).toEqual([]);
});

test('an investor has up to 10 wallets, each once, in the order given', async () => {
  const wallets = addresses(11);
  expect((await put('a', { wallets })).body.errors).toEqual([
    { path: 'wallets', message: 'would be 11, and an investor may have 10' },
  ]);
  expect((await put('a', { wallets: [wallets[0], wallets[0].toLowerCase()] })).body.errors).toEqual([
    { path: 'wallets[1]', message: 'repeats item 0' },
  ]);
  expect((await put('a', { wallets: wallets.slice(1) })).body.wallets).toEqual(wallets.slice(1));
  expect((await put('a', { wallets: wallets.slice(0, 10).reverse() })).body.wallets).toEqual(
    wallets.slice(0, 10).reverse(),
  );
});

test("another investor's wallet is 409 and changes nothing, also in a race", async () => {
  const wallets = addresses(1);
  const answers = await Promise.all(['a', 'b', 'c'].map((ref) => put(ref, { wallets })));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
  const { items } = await issuer.api('GET', '/v1/investors');
  expect(items).toHaveLength(1);
  expect(answers.find(({ ok }) => !ok).body).toMatchObject({
    code: 'wallet-taken',
    detail: `The wallet ${wallets[0]} belongs to the investor "${items[0].ref}".`,
  });
});

test('issuers share neither references nor wallets', async () => {
  const wallet = await issuer.addInvestor('a', { country: 'FR' });
  const other = await newIssuer();
  expect(await other.api('GET', `/v1/wallets/${wallet}`)).toMatchObject({ ref: null });
  await other.addInvestor('a', { wallets: [wallet] });
  await other.api('POST', `/v1/wallets/${wallet}/block`, { reason: 'test' });
  expect((await issuer.api('GET', '/v1/investors')).items).toMatchObject([{ country: 'FR', blockedWallets: [] }]);
});

test('each change has one audit entry, with old and new facts and no name', async () => {
  const wallet = getAddress(await issuer.addInvestor('a', { name: 'Old Name' }));
  await patch('a', { name: 'New Name', country: 'FR' });
  await patch('a', { country: 'FR', wallets: [wallet] });
  const entries = await auditOf('a');
  expect(entries).toMatchObject([
    {
      action: 'investor.updated',
      details: { changed: ['name', 'country'], before: { country: 'DE' }, after: { country: 'FR' } },
    },
    { action: 'investor.created', details: { linked: [wallet], after: { kycExpiresAt: '2099-01-01T00:00:00Z' } } },
  ]);
  expect(JSON.stringify(entries)).not.toContain('Name');
});

test('only a change that the chain can see has an operation', async () => {
  await issuer.createToken();
  await issuer.addInvestor('a');
  for (const body of [{}, { country: 'DE' }, { name: 'A', type: 'person' }])
    expect((await patch('a', body)).body.operation).toBeUndefined();
  const { operation } = (await patch('a', { accredited: true })).body;
  expect((await auditOf('a'))[0].operationId).toBe(operation.id);
});

test('the list is paged by reference, and filtered', async () => {
  await issuer.addInvestor('c', { name: 'Zoe 100%', country: 'FR', kycExpiresAt: '2050-01-01' });
  const wallet = await issuer.addInvestor('a', { accredited: true, kycLevel: 2, type: 'person' });
  await issuer.addInvestor('b');
  await issuer.api('POST', '/v1/investors/b/block', { reason: 'test' });
  const refs = async (query: string) =>
    (await issuer.api('GET', `/v1/investors?${query}`)).items.map(({ ref }) => ref).join();

  const { nextCursor } = await issuer.api('GET', '/v1/investors?limit=2');
  expect(await issuer.api('GET', `/v1/investors?limit=1&cursor=${nextCursor}`)).toMatchObject({
    items: [{ ref: 'c' }],
    nextCursor: null,
  });
  const expected = {
    'cursor=': 'a,b,c',
    'search=zOE': 'c',
    'search=%25': 'c',
    'search=B': 'b',
    [`wallet=${wallet}`]: 'a',
    'type=person': 'a',
    'country=de&accredited=false': 'b',
    'kycLevel=2': 'a',
    'kycExpiresBefore=2050-01-01': '',
    'kycExpiresBefore=2050-01-01T00:00:01Z': 'c',
    'blocked=true': 'b',
  };
  for (const [query, result] of Object.entries(expected)) expect([query, await refs(query)]).toEqual([query, result]);
});

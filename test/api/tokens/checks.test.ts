import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { randomAddress } from '../../support/chain';
import type { Json } from '../../support/client';
import { KYC_ONLY } from '../../support/issuer';
import { codesOf, faultsOf, Market, outcomeOf, reason } from './market';
import { withOtherApi } from './other-api';

let market: Market;
let move: { from: string; to: string; amount: string };
beforeAll(async () => {
  const rules = [
    { id: 'ticket', module: 'transfer-limits', params: { max: '50' } },
    { module: 'max-holders', params: { max: 2 } },
  ];
  market = await Market.open({ rules });
  await market.mint(market.ann, '100');
  move = { from: market.ann, to: market.ben, amount: '1' };
});

const ask = (fields: object) => market.request('POST', 'checks', { ...move, ...fields });
const shifted = (time: string, seconds: number) => new Date(Date.parse(time) + seconds * 1000).toISOString();

test('an allowed move says what it was judged on', async () => {
  const { indexedBlock } = await market.api('GET', 'sync');
  const { status, body } = await ask({ from: market.ann.toLowerCase(), amount: '50.000' });
  expect({ status, body }).toEqual({
    status: 200,
    body: {
      allowed: true,
      reasons: [],
      maxAmount: '50',
      allowedFrom: null,
      policyVersion: 1,
      block: expect.any(Number),
      at: expect.stringMatching(/^\d{4}-.*:\d\dZ$/),
      inSync: true,
    },
  });
  expect(body.block).toBeGreaterThanOrEqual(indexedBlock);
});

test('a refusal names each gate with its party, and each rule with its id', async () => {
  const { reasons, maxAmount } = await market.check(market.ann, market.cy, '50.01');
  expect({ reasons, maxAmount }).toEqual({
    reasons: [
      { code: 'not-eligible', party: 'receiver', message: expect.stringContaining('KYC level is 0') },
      { code: 'transfer-limits', rule: 'ticket', party: 'sender', message: expect.stringContaining('50.01') },
    ],
    maxAmount: '0',
  });
});

test('a transfer needs a sender, and a mint takes neither sender nor spender', async () => {
  expect(faultsOf(await ask({ from: undefined }))).toEqual({ from: 'is required for a transfer' });
  expect(faultsOf(await ask({ operation: 'mint', spender: market.ben, to: '0x12' }))).toEqual({
    from: 'must be left out for a mint',
    spender: 'must be left out for a mint',
    to: 'must be an address: 0x and 40 hexadecimal digits',
  });
  expect((await ask({ operation: 'mint', from: undefined, amount: '51' })).body).toMatchObject({
    allowed: true,
    maxAmount: null,
  });
});

test.each([
  ['1.001', 'has 3 decimals, and the token has 2'],
  [`1${'0'.repeat(46)}`, 'must be below 10^46'],
  ['-1', expect.stringContaining('decimal string')],
  [1, expect.stringContaining('decimal string')],
])('the amount %j is refused', async (amount, message) => {
  expect(faultsOf(await ask({ amount }))).toEqual({ amount: message });
});

test('`at` asks about a later time, to the second', async () => {
  expect((await ask({ at: '2098-12-31T23:59:59Z' })).body).toMatchObject({ allowed: true, at: '2098-12-31T23:59:59Z' });
  expect(codesOf((await ask({ at: '2099-01-01' })).body)).toEqual(['not-eligible', 'not-eligible']);
  expect((await ask({ at: '9999-12-31T23:59:59Z' })).body).toMatchObject({ allowed: false, allowedFrom: null });
});

test('a time just past is taken as now, and one long past is an error', async () => {
  const { at: now } = (await ask({})).body;
  expect(Date.parse((await ask({ at: shifted(now, -120) })).body.at)).toBeGreaterThanOrEqual(Date.parse(now));
  expect(faultsOf(await ask({ at: shifted(now, -301) }))).toEqual({
    at: expect.stringMatching(/^must not be in the past/),
  });
});

test('a batch answers each check as it would alone', async () => {
  const dee = await market.issuer.addInvestor('dee');
  await market.issuer.settle();
  const at = '2090-01-01';
  const checks = [
    { ...move, at },
    { ...move, to: dee, at },
    { ...move, to: randomAddress(), amount: '101', at },
    { operation: 'mint', to: dee, amount: '5', at: '2100-01-01' },
  ];
  const batch = await market.api('POST', 'checks/batch', { checks });
  expect(batch.items.map(({ allowed }: Json) => allowed)).toEqual([true, true, false, false]);
  for (const [index, check] of checks.entries()) {
    expect(batch.items[index]).toEqual({ ...(await market.api('POST', 'checks', check)), block: batch.block });
  }
});

test('a batch holds 1 to 1,000 checks, and its faults name their check', async () => {
  const batch = (checks: object[]) => market.request('POST', 'checks/batch', { checks });
  const many = Array.from({ length: 1000 }, () => ({ ...move, to: randomAddress() }));
  expect((await batch(many)).body.items).toHaveLength(1000);
  expect(faultsOf(await batch([...many, move]))).toEqual({ checks: 'must have 1 to 1000 items, and has 1001' });
  expect(faultsOf(await batch([]))).toEqual({ checks: 'must have 1 to 1000 items, and has 0' });
  expect(
    Object.keys(faultsOf(await batch([{ ...move, amount: '0.001' }, move, { ...move, amount: '0.001' }]))),
  ).toEqual(['checks[0].amount', 'checks[2].amount']);
  expect(Object.keys(faultsOf(await batch([move, { ...move, at: '2001-01-01' }])))).toEqual(['checks[1].at']);
});

test('eligibility is explained option by option', async () => {
  expect(await market.api('GET', `eligibility/${market.cy}`)).toMatchObject({
    wallet: market.cy,
    ref: 'cy',
    eligible: false,
    blocked: false,
    options: [{ name: 'kyc', met: false, unmet: [{ module: 'kyc-level', message: expect.stringContaining('0') }] }],
  });
  expect(await market.api('GET', `eligibility/${market.ann}`)).toMatchObject({ eligible: true, policyVersion: 1 });
  expect(await market.api('GET', `eligibility/${market.ann}?at=2099-01-01`)).toMatchObject({ eligible: false });
  expect(await market.api('GET', `eligibility/${randomAddress()}`)).toMatchObject({ ref: null, eligible: false });
});

test('a second process sees each write at once, and allows nothing that it could not ask the network about', async () => {
  const own = await Market.open();
  await own.mint(own.ann, '10');
  const { issuer, token } = own;
  const brokenNode = createServer((_, response) => response.writeHead(502).end()).listen(0, '127.0.0.1');
  await once(brokenNode, 'listening');
  const settings = {
    GATEHOUSE_NETWORK_LOCAL_RPC_URL: `http://127.0.0.1:${(brokenNode.address() as AddressInfo).port}`,
  };

  await withOtherApi(issuer.sandbox, settings, async (client) => {
    const post = (route: string, body: object) =>
      client(issuer.apiKey).request<Json>('POST', `${token.path}/${route}`, body);
    const check = () => post('checks', { from: own.ann, to: own.ben, amount: '1' });
    expect((await check()).body.allowed).toBe(true);
    await issuer.api('POST', '/v1/investors/ben/block', { reason });
    expect(codesOf((await check()).body)).toEqual(['blocked']);
    await issuer.api('POST', '/v1/investors/ben/unblock', { reason });
    await issuer.activate(token, { ...KYC_ONLY, rules: [{ module: 'deny' }] });
    expect(codesOf((await check()).body)).toEqual(['deny']);

    const oracle = { module: 'sanctions-oracle', params: { contract: randomAddress() } };
    const policy = { eligibility: [{ name: 'screened', require: [oracle] }] };
    expect((await post('policies', policy)).body.warnings).toContainEqual({
      path: 'eligibility[0].require[0].params.contract',
      message: 'could not be looked up, because the network local does not answer',
    });
    await issuer.activate(token, policy);
    expect(outcomeOf(await check())).toBe('503 network-unavailable');
    expect(outcomeOf(await post('mints', { to: own.ann, amount: '1' }))).toBe('503 network-unavailable');
  }).finally(() => brokenNode.close());
});

test('a check answers the same, in body and headers, with and without a header that sends it the longer way', async () => {
  const { issuer, token, ann, cy } = market;
  const answers = async (headers: Record<string, string>) => {
    const requests = [
      [token.path, { from: ann, to: cy, amount: '1', at: '2039-01-01' }, issuer.apiKey],
      [token.path, { from: ann, to: 'nobody', extra: 1 }, issuer.apiKey],
      [token.path, Buffer.from('not JSON'), issuer.apiKey],
      ['/v1/tokens/NONE', { from: ann, to: cy, amount: '1' }, issuer.apiKey],
      [token.path, {}, null],
    ] as const;
    const sent = requests.map(([path, body, key]) => issuer.request('POST', `${path}/checks`, body, { key, headers }));
    return (await Promise.all(sent)).map(({ status, headers, body: { requestId, block, ...body } }) => ({
      status,
      headers: [...headers.keys()],
      type: headers.get('content-type'),
      body,
    }));
  };
  const direct = await answers({});
  expect(direct.map(({ status }) => status)).toEqual([200, 400, 415, 404, 401]);
  expect(direct).toEqual(await answers({ prefer: 'wait=1' }));
});

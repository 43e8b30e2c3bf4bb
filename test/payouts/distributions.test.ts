import { parse } from 'csv-parse/sync';
import { parseEther } from 'ethers';
import { abis } from '@gatehouse/chain';
import { until } from '../../apps/cli/src/sandbox/wait';
import { REASON } from '../access/people';
import { randomAddress } from '../support/chain';
import { newIssuer } from '../support/issuer';
import { Desk, ISIN, timeOf, usd } from './desk';

let desk: Desk;
let wallets: Record<string, string>;

beforeAll(async () => {
  desk = await Desk.open();
  wallets = await desk.holders(
    { ann: '1', ben: '1', cem: '1', house: '50', late: '0' },
    { ann: { name: '=Ann' }, ben: { country: 'US' }, cem: { country: 'US' } },
  );
});

test('a dividend goes to the holders of the record date, less tax, and adds up', async () => {
  const { issuer, token } = desk;
  const { ann, ben, cem, house, late } = wallets;
  const { timestamp, number } = await issuer.sandbox.provider.getBlock('latest');
  await until(
    'the next second',
    async () => Number((await issuer.sandbox.rpc('eth_getBlockByNumber', 'pending', false)).timestamp) > timestamp,
  );
  const data = abis.token.encodeFunctionData('transfer', [late, parseEther('0.5')]);
  await desk.send({ from: ann, to: token.contracts.token, data });

  const adjustments = {
    exclude: [{ ref: 'house' }],
    withholdingPercent: '26.375',
    withholding: [
      { ref: 'cem', percent: '0' },
      { country: 'US', percent: '30' },
    ],
  };
  const path = await desk.distribute({ recordDate: timeOf(timestamp), ...adjustments });
  const open = await desk.reach(path, 'awaiting-funding');
  expect(open).toMatchObject({
    ...adjustments,
    isin: ISIN,
    totals: {
      entitledSupply: '3',
      net: '812.083334',
      tax: '187.916665',
      dust: '0.000001',
      held: '0',
      payableShares: 3,
    },
  });
  expect(open.recordBlock).toBeGreaterThanOrEqual(number);
  const blocks = [open.recordBlock, open.recordBlock + 1].map((block) => issuer.sandbox.provider.getBlock(block));
  expect((await Promise.all(blocks)).map((block) => block.timestamp > timestamp)).toEqual([false, true]);

  await desk.fund(path);
  expect((await desk.reach(path, 'paid')).totals).toMatchObject({ paid: '812.083334', held: '0', paidShares: 3 });
  const nets = [usd('245.416667'), usd('233.333334'), usd('333.333333')];
  expect(await desk.dollarsOf(ann, ben, cem, house, late, open.contract)).toEqual([...nets, 0n, 0n, 0n]);

  const story = await desk.story(path, 'distribution.paid');
  expect(story.map(({ action, details }) => [action, details.isin])).toEqual(
    ['created', 'calculated', 'opened', 'funded', 'paid'].map((event) => [`distribution.${event}`, ISIN]),
  );

  const statement = parse((await issuer.request('GET', `${path}/statement`)).body, { columns: true, bom: true });
  expect(statement.map(({ ref, status }) => `${ref} ${status}`)).toEqual([
    'ann paid',
    'ben paid',
    'cem paid',
    'house excluded',
  ]);
  expect(statement[0]).toEqual({
    ...{ isin: ISIN, ref: 'ann', name: "'=Ann", country: 'DE', wallet: ann, balance: '1', currency: 'ODD' },
    ...{ gross: '333.333333', withholdingPercent: '26.375', tax: '87.916666', net: '245.416667' },
    ...{ status: 'paid', payee: ann, transactionHash: expect.stringMatching(/^0x.{64}$/) },
  });
  const workbook = await issuer.request('GET', `${path}/statement?format=xlsx`);
  expect(workbook.headers.get('content-type')).toContain('spreadsheetml');
  expect((await issuer.request('POST', `${path}/cancel`, REASON)).body.code).toBe('payments-begun');
});

test('a block, two recoveries, an unlinking and a refusal each touch their own share alone', async () => {
  const own = await Desk.open();
  const { issuer, token } = own;
  const { blocked, lost, left, refused, plain } = await own.holders({
    blocked: '1',
    lost: '1',
    left: '1',
    refused: '1',
    plain: '1',
  });
  const path = await own.distribute();
  await own.reach(path, 'awaiting-funding');

  const [second, third, other] = [randomAddress(), randomAddress(), randomAddress()];
  await issuer.api('POST', '/v1/investors/blocked/block', REASON);
  await issuer.api('POST', '/v1/investors/lost/recoveries', { lost, replacement: second, ...REASON });
  await issuer.api('POST', '/v1/investors/lost/recoveries', { lost: second, replacement: third, ...REASON });
  await own.write(`${token.path}/burns`, { from: left, amount: '1', ...REASON });
  await issuer.api('POST', `/v1/investors/left/wallets/${other}/link`, REASON);
  await own.write(`/v1/investors/left/wallets/${left}/unlink`, REASON);
  await (await own.coin.refuse(refused, true)).wait();
  await own.fund(path);

  await until('the first payments', async () => (await own.shares(path)).refused === 'refused');
  expect(await own.shares(path)).toEqual({
    blocked: 'held-back',
    lost: 'paid',
    left: 'paid',
    refused: 'refused',
    plain: 'paid',
  });
  expect(await own.dollarsOf(blocked, lost, second, third, left, other, refused, plain)).toEqual(
    ['0', '0', '0', '200', '0', '200', '0', '200'].map(usd),
  );
  const { claim } = await issuer.api('GET', `${path}/shares/${blocked}`);
  await expect(own.send({ from: blocked, ...claim })).rejects.toThrow('execution reverted');
  const held = await issuer.api('GET', `${path}/shares?status=held-back`);
  expect(held.items).toMatchObject([{ ref: 'blocked', payee: null }]);

  await own.write(`${token.path}/burns`, { from: blocked, amount: '1', ...REASON });
  const erasure = await issuer.api('GET', '/v1/investors/blocked/erasure');
  expect(erasure.obstacles.map(({ code }) => code)).toContain('payment-due');

  await issuer.api('POST', '/v1/investors/blocked/unblock', REASON);
  await until('the share that was held back', async () => (await own.shares(path)).blocked === 'paid');
  await (await own.coin.refuse(refused, false)).wait();
  await issuer.api('POST', `${path}/push`, {});
  await own.reach(path, 'paid');
  expect(await own.dollarsOf(blocked, refused)).toEqual([usd('200'), usd('200')]);
});

test('a holder claims, also with a proof from before its wallet was lost', async () => {
  const path = await desk.distribute({ amount: '53', payout: 'claim' });
  await desk.fund(path);
  await desk.reach(path, 'paying');
  const { claim, net } = await desk.issuer.api('GET', `${path}/shares/${wallets.cem}`);
  const replacement = randomAddress();
  await desk.write('/v1/investors/cem/recoveries', { lost: wallets.cem, replacement, ...REASON });

  await desk.send({ from: wallets.cem, ...claim });
  await expect(desk.send({ from: replacement, ...claim })).rejects.toThrow('execution reverted');
  await desk.issuer.settle();
  expect([net, await desk.dollarsOf(replacement)]).toEqual(['1', [usd('1')]]);
  expect(await desk.shares(path)).toEqual({ ann: 'due', ben: 'due', cem: 'paid', house: 'due', late: 'due' });
  expect(await desk.issuer.api('GET', `${path}/shares/${wallets.cem}`)).toMatchObject({
    payee: replacement,
    claim: null,
  });
});

test('cancelling returns the money, and needs no chain before the record date', async () => {
  const [before] = await desk.dollarsOf(desk.treasury);
  const funded = await desk.distribute({ paymentDate: '2090-01-01' });
  await desk.fund(funded);
  await desk.reach(funded, 'funded');
  const cancelled = await desk.write(`${funded}/cancel`, REASON);
  expect(cancelled).toMatchObject({ status: 'cancelled', totals: { held: '0', returned: cancelled.totals.net } });
  expect(await desk.dollarsOf(desk.treasury)).toEqual([before]);
  expect(new Set(Object.values(await desk.shares(funded)))).toEqual(new Set(['lapsed']));

  const future = await desk.distribute({ recordDate: '2090-01-01' });
  expect((await desk.issuer.request('GET', `${future}/statement`)).body.code).toBe('not-calculated');
  const answer = await desk.write(`${future}/cancel`, REASON);
  expect([answer.status, answer.operation]).toEqual(['cancelled', undefined]);
  await desk.story(future, 'distribution.cancelled');
});

test('a distribution with nobody to pay fails, and says why', async () => {
  const paths = [
    await desk.distribute({ recordDate: '2001-01-01' }),
    await desk.distribute({ exclude: Object.keys(wallets).map((ref) => ({ ref })) }),
    await desk.distribute({ withholdingPercent: '100' }),
  ];
  const messages = [];
  for (const path of paths) messages.push((await desk.reach(path, 'failed')).failure.message);
  expect(messages).toEqual([
    `Nobody held ${desk.token.symbol} at 2001-01-01T00:00:00Z.`,
    'Every holder is excluded.',
    'Every share is withheld as tax, or rounds down to nothing.',
  ]);
});

test.each([
  [{ amount: '0' }, 'amount'],
  [{ amount: '0.0000001' }, 'amount'],
  [{ amount: '9'.repeat(60) }, 'amount'],
  [{ paymentToken: randomAddress() }, 'paymentToken'],
  [{ treasury: `0x${'0'.repeat(40)}` }, 'treasury'],
  [{ recordDate: '2090-01-02', paymentDate: '2090-01-01' }, 'paymentDate'],
  [{ paymentDate: '2090-01-01', expiresAt: '2090-01-01' }, 'expiresAt'],
  [{ paymentDate: '2020-01-01', expiresAt: '2020-02-01' }, 'expiresAt'],
  [{ recordDate: '9999-12-31T23:59:59Z' }, 'expiresAt'],
  [{ exclude: [{ ref: 'nobody' }] }, 'exclude[0].ref'],
  [{ exclude: [{}] }, 'exclude[0]'],
  [{ withholdingPercent: '100.1' }, 'withholdingPercent'],
  [{ withholding: [{ ref: 'ann', country: 'DE', percent: '1' }] }, 'withholding[0]'],
  [{ withholding: ['1', '2'].map((percent) => ({ ref: 'ann', percent })) }, 'withholding[1]'],
  [{ withholding: [null] }, 'withholding[0]'],
])('%j is refused at %s', async (terms, path) => {
  const { status, body } = await desk.issuer.request(
    'POST',
    `${desk.token.path}/distributions`,
    desk.distribution(terms),
  );
  expect([status, body.errors.map((error) => error.path)]).toEqual([400, [path]]);
});

test('a payment date in the past does not take the record date with it', async () => {
  const path = await desk.distribute({ paymentDate: '2020-01-01' });
  const { recordDate, paymentDate, createdAt } = await desk.issuer.api('GET', path);
  expect(paymentDate).toBe(recordDate);
  expect(Date.parse(recordDate)).toBeGreaterThan(Date.parse(createdAt) - 60_000);
});

test('a blocked treasury is refused', async () => {
  const { issuer, token } = desk;
  const treasury = randomAddress();
  await issuer.api('POST', `/v1/wallets/${treasury}/block`, REASON);
  const { status, body } = await issuer.request('POST', `${token.path}/distributions`, desk.distribution({ treasury }));
  expect([status, body.code]).toEqual([422, 'treasury-blocked']);
});

test("another issuer's distribution, an odd id and a wallet without a share are not found", async () => {
  const [{ id }] = (await desk.issuer.api('GET', `${desk.token.path}/distributions?limit=1`)).items;
  const base = `${desk.token.path}/distributions`;
  const answers = [
    await (await newIssuer()).request('GET', `${base}/${id}`),
    await desk.issuer.request('GET', `${base}/nonsense`),
    await desk.issuer.request('GET', `${base}/${id}/shares/${randomAddress()}`),
  ];
  expect(answers.map(({ body }) => body.code)).toEqual([
    'token-not-found',
    'distribution-not-found',
    'share-not-found',
  ]);
});

test('an ISIN must match its check digit', async () => {
  const { issuer, token } = desk;
  const set = (isin: unknown) => issuer.request('PATCH', token.path, { isin });
  for (const isin of ['AU0000XVGZA3', 'DE000BAY0017', null, ISIN]) expect((await set(isin)).body.isin).toBe(isin);
  expect((await set('US0378331006')).body.errors).toEqual([
    { path: 'isin', message: 'does not match its check digit' },
  ]);
  for (const isin of ['us0378331005', 'US037833100', 5]) expect((await set(isin)).status).toBe(400);
});

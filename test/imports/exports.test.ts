import { parse } from 'csv-parse/sync';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer, type TestToken } from '../support/issuer';
import { counts, download, imported } from './importing';

const FORMULA = '=HYPERLINK("x")';

let issuer: Issuer;
let token: TestToken;
let alice: string;

const rows = async (path: string, of = issuer) =>
  parse<Record<string, string>>(await download(of, path), { bom: true, columns: true });

beforeAll(async () => {
  issuer = await newIssuer();
  alice = await issuer.addInvestor('0012', {
    name: FORMULA,
    type: 'person',
    wallets: [randomAddress(), randomAddress()],
  });
  await issuer.addInvestor('-x', { name: " Zoe\u0308  'N\u00a0", country: 'NA' });
  await issuer.addInvestor('no  wallet', { wallets: [] });
  await issuer.api('POST', '/v1/investors/-x/block', { reason: 'A test' });
  token = await issuer.createToken({ decimals: 18 });
  await issuer.activate(token);
});

it('keeps a formula from running', async () => {
  expect(await rows('investors')).toMatchObject([
    { ref: "'-x", blocked: 'true' },
    { ref: '0012', name: `'${FORMULA}`, wallet: alice },
    { ref: '0012' },
    { wallet: '' },
  ]);
});

it.each(['csv', 'xlsx'])('gives a %s file of investors that imports again unchanged', async (format) => {
  const file = await download(issuer, `investors?format=${format}`);
  expect(await imported(issuer, 'investors', file)).toEqual({ ...counts(0, 0, 3), warnings: [] });
});

it('streams more rows than one fetch holds, and only those of the issuer', async () => {
  const other = await newIssuer();
  const wallets = Array.from(
    { length: 2000 },
    (_, index) => `r${index},0x${(index + 1).toString(16).padStart(40, '0')}`,
  );
  await imported(other, 'investors', ['ref,wallet', ...wallets]);
  expect(await rows('investors', other)).toHaveLength(2000);
  const copy = await newIssuer();
  await imported(copy, 'investors', await download(other, 'investors?format=xlsx'));
  expect(await download(copy, 'investors')).toEqual(await download(other, 'investors'));
});

it('exports transfers and the register, now and as of a time, to the last digit', async () => {
  const amount = '123456789.123456789012345678';
  await issuer.api('POST', `${token.path}/mints`, { to: alice, amount });
  await issuer.settle();
  const [{ time }] = (await rows(`transfers?token=${token.symbol}`)) as [{ time: string }];
  const shifted = (seconds: number) => new Date(Date.parse(time) + seconds * 1000).toISOString();
  // Blocks of one second share their time, and the burn must be later than the mint.
  await new Promise((resolve) => setTimeout(resolve, 1100));
  await issuer.api('POST', `${token.path}/burns`, { from: alice, amount: '123456789', reason: 'A test' });
  await issuer.settle();

  const register = (at = '') => rows(`register?token=${token.symbol}${at && `&at=${at}`}`);
  expect(await register()).toMatchObject([{ ref: '0012', wallet: alice, balance: '0.123456789012345678' }]);
  expect(await register(time)).toMatchObject([{ ref: '0012', balance: amount }]);
  expect(await register(shifted(-1))).toEqual([]);
  expect(await register('2099-01-01')).toEqual(await register());
  expect(await rows(`transfers?token=${token.symbol}&until=${shifted(1)}`)).toMatchObject([
    { kind: 'mint', from: '', to: alice, toRef: '0012', amount, policyVersion: '1' },
  ]);
  expect(await rows(`transfers?token=${token.symbol}&from=${shifted(1)}`)).toMatchObject([
    { kind: 'burn', fromRef: '0012' },
  ]);
});

it('exports the audit log', async () => {
  const blocked = (await rows('audit')).find(({ action }) => action === 'investor.blocked');
  expect(blocked).toMatchObject({ subject: 'investor:-x', details: '{"reason":"A test"}' });
  expect(await rows('audit?until=2000-01-01')).toEqual([]);
});

it('answers a bad request with a problem, and names the file of a good one', async () => {
  expect(await issuer.request('GET', '/v1/exports/register')).toMatchObject({
    status: 400,
    body: { errors: [{ path: 'token' }] },
  });
  expect(await issuer.request('GET', '/v1/exports/register?token=NONE')).toMatchObject({ status: 404 });
  const { headers } = await issuer.request('GET', `/v1/exports/register?token=${token.symbol}`);
  expect(headers.get('content-disposition')).toBe(`attachment; filename="${token.symbol}-register.csv"`);
});

it('frees what an export holds when its reader leaves', async () => {
  const { apiUrl, apiKey } = issuer.client;
  for (const method of Array.from({ length: 16 }, (_, index) => (index % 2 ? 'GET' : 'HEAD'))) {
    const response = await fetch(`${apiUrl}/v1/exports/audit?format=xlsx`, {
      method,
      headers: { 'x-api-key': apiKey },
    });
    await response.body?.cancel();
  }
  expect(await rows('investors')).toHaveLength(4);
});

import { randomAddress } from '../support/chain';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';

let issuer: Issuer;
let token: TestToken;
let to: string;

beforeAll(async () => {
  issuer = await newIssuer();
  to = await issuer.addInvestor('alice');
  token = await issuer.createToken();
  await issuer.activate(token, { ...KYC_ONLY, rules: [{ module: 'max-balance', params: { max: '100' } }] });
});

const once = (key: string, headers = {}) => ({ headers: { 'idempotency-key': key, ...headers } });
const mint = (key: string, body: object, headers = {}) =>
  issuer.request('POST', `${token.path}/mints`, body, once(key, headers));

async function balanceOf(wallet: string): Promise<string | undefined> {
  await issuer.settle();
  return (await issuer.api('GET', `/v1/wallets/${wallet}`)).balances[0]?.balance;
}

test('a repeated mint gets the first answer, whatever the order of its fields, and mints once', async () => {
  const first = await mint('mint', { to, amount: '5' });
  const again = await mint('mint', { amount: '5', to });
  expect([again.status, again.body]).toEqual([first.status, first.body]);
  expect([first, again].map(({ headers }) => headers.get('idempotency-replayed'))).toEqual([null, 'true']);

  const waited = await mint('mint', { to, amount: '5' }, { prefer: 'wait=60' });
  expect(waited.body.operation).toMatchObject({ id: first.body.operation.id, status: 'confirmed' });
  expect(await balanceOf(to)).toBe('5');
});

test('twins that arrive at once share one answer, also where a second mint would pass a cap', async () => {
  const wallet = await issuer.addInvestor('bob');
  const answers = await Promise.all(Array.from({ length: 8 }, () => mint('twins', { to: wallet, amount: '60' })));
  expect(answers.map(({ body }) => body)).toEqual(Array(8).fill(answers[0].body));
  expect(await balanceOf(wallet)).toBe('60');
});

test('the same key with another body, path or route is 422', async () => {
  const block = (path: string, reason: string) => issuer.request('POST', path, { reason }, once('block'));
  const path = `/v1/wallets/${randomAddress()}`;
  expect((await block(`${path}/block`, 'a')).status).toBe(200);
  const others = [block(`${path}/block`, 'b'), block(`${path}/unblock`, 'a'), block(`/v1/wallets/${to}/block`, 'a')];
  for (const { body } of await Promise.all(others))
    expect(body).toMatchObject({ status: 422, code: 'idempotency-key-reused' });
  expect((await issuer.api('GET', path)).blocked).toBe(true);
});

test('a refusal is replayed even when the move would now pass, but bad input leaves the key free', async () => {
  const body = { to: randomAddress(), amount: '1' };
  expect((await mint('refused', { ...body, amount: '0.5' })).status).toBe(400);
  const first = await mint('refused', body);
  await issuer.addInvestor('carol', { wallets: [body.to] });
  const again = await mint('refused', body);
  expect(again.body).toMatchObject({ status: 422, code: 'transfer-refused', reasons: first.body.reasons });
  expect((await mint('fresh', body)).ok).toBe(true);
});

test('a POST that changes nothing is replayed too', async () => {
  const wallet = randomAddress();
  const check = () =>
    issuer.api('POST', `${token.path}/checks`, { operation: 'mint', to: wallet, amount: '1' }, once('check'));
  const first = await check();
  await issuer.addInvestor('dave', { wallets: [wallet] });
  expect(await check()).toEqual({ ...first, allowed: false });
});

test('each issuer has its own keys', async () => {
  const create = async () =>
    (await newIssuer()).api('POST', '/v1/keys', { name: 'k', roles: ['auditor'] }, once('shared'));
  expect((await create()).id).not.toBe((await create()).id);
});

test('an answer with a secret is stored encrypted, and replayed only to the key that asked', async () => {
  const body = { name: 'second admin', roles: ['admin'] };
  const first = await issuer.api('POST', '/v1/keys', body, once('secret'));
  expect(await issuer.api('POST', '/v1/keys', body, once('secret'))).toEqual(first);
  expect((await issuer.request('POST', '/v1/keys', body, { ...once('secret'), key: first.apiKey })).status).toBe(422);
  const [stored] = await issuer.sandbox.sql(`select body from idempotent_answer where owner = $1 and key = 'secret'`, [
    issuer.id,
  ]);
  expect(stored.body.includes(first.apiKey)).toBe(false);
});

test('twin requests of the administrator create one issuer', async () => {
  const options = { ...once(issuer.id), key: issuer.sandbox.info.adminKey };
  const answers = await Promise.all(
    [1, 2, 3, 4].map(() => issuer.api('POST', '/v1/issuers', { name: issuer.id }, options)),
  );
  expect(answers).toEqual(Array(4).fill(answers[0]));
  expect(await issuer.sandbox.sql('select id from issuer where name = $1', [issuer.id])).toEqual([
    { id: answers[0].id },
  ]);
});

test('an upload is known by its bytes, raw or in a form', async () => {
  const file = `ref,wallet\nimported,${randomAddress()}\n`;
  const upload = (body: Buffer | FormData) => issuer.request('POST', '/v1/imports/investors', body, once('upload'));
  const form = new FormData();
  form.set('file', new Blob([file]), 'investors.csv');
  const first = await upload(form);
  expect(first.body.created).toBe(1);
  expect((await upload(form)).body).toEqual(first.body);
  expect((await upload(Buffer.from(file))).body).toEqual(first.body);
  expect((await upload(Buffer.from(`${file}\n`))).status).toBe(422);
});

test.each(['', 'x'.repeat(256), 'é'])('the key %j is refused', async (key) => {
  expect((await mint(key, { to, amount: '1' })).body.errors).toEqual([
    { path: 'Idempotency-Key', message: 'must be 1 to 255 printable ASCII characters' },
  ]);
});

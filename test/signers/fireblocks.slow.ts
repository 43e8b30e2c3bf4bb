import { id as hashOf } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { FireblocksServer } from './fireblocks-server';
import { Platform, reason, T, type Tenant } from './platform';

const platform = new Platform();
let fireblocks: FireblocksServer;
let settings: Record<string, string>;
let issuer: Tenant;
let wallet: string;

const troubleLike = (pattern: RegExp) =>
  until(`trouble like ${pattern}`, async () => pattern.test((await issuer.api('GET', `${T}/sync`)).trouble));

/** Starts a mint that Fireblocks keeps in this state. */
async function heldMint(amount: number, stays: { status: string; txHash?: string }, to = wallet) {
  const count = fireblocks.transactions.length;
  fireblocks.fates.push({ stays });
  const mint = await issuer.mint(to, amount);
  return { mint, held: await until('the request', async () => fireblocks.transactions[count]) };
}

async function mintsOnce(amount: number, mint: () => Promise<string> = () => issuer.mint(wallet, amount)) {
  const before = await issuer.balanceOf(wallet);
  const operation = await issuer.reaches(await mint(), 'confirmed');
  expect(await issuer.balanceOf(wallet)).toBe(before + amount);
  return operation;
}

beforeAll(async () => {
  await platform.start();
  fireblocks = new FireblocksServer(platform.chain.wallets[1]);
  settings = {
    FIREBLOCKS_URL: await fireblocks.listen(),
    FIREBLOCKS_API_KEY: fireblocks.apiKey,
    FIREBLOCKS_SECRET_KEY_FILE: platform.file('fireblocks.pem', fireblocks.secretKey),
    FIREBLOCKS_VAULT_ID: '7',
    FIREBLOCKS_ASSET_ID: 'ETH_TEST5',
    FIREBLOCKS_ADDRESS: platform.chain.wallets[1].address,
  };
  await platform.startWorker({ ...settings, FIREBLOCKS_ADDRESS: randomAddress() });
  issuer = await platform.newIssuer();
});
afterAll(async () => {
  await platform.stop();
  fireblocks?.close();
});

test("nothing is sent for an address that is not the vault account's", async () => {
  await issuer.createToken();
  await troubleLike(/is not the address of the Fireblocks vault account/);
  expect(fireblocks.transactions).toEqual([]);
});

test('a token is deployed by contract calls alone, and a refused step of that is asked for again', async () => {
  fireblocks.fates.push({ stays: { status: 'BLOCKED', subStatus: 'BLOCKED_BY_POLICY' } });
  await platform.startWorker(settings);
  await troubleLike(/BLOCKED: BLOCKED_BY_POLICY/);
  await issuer.activate();
  ({ wallet } = await issuer.addInvestor('alice'));
  await issuer.settle();
  await mintsOnce(10);
});

test('a 502 that created the transaction leads to no second one, even while lookups miss it', async () => {
  const count = fireblocks.transactions.length;
  fireblocks.blindLookups = 1;
  fireblocks.fates.push({ losesAnswer: true, stays: { status: 'QUEUED' } });
  const mint = await issuer.mint(wallet, 1);
  await until('the repeated request', async () => fireblocks.duplicates === 1);
  await mintsOnce(1, () => fireblocks.send(fireblocks.transactions[count]).then(() => mint));
  expect(fireblocks.transactions).toHaveLength(count + 1);
});

test('the hash may change, or be mined before Fireblocks tells it', async () => {
  const { mint, held } = await heldMint(2, { status: 'BROADCASTING', txHash: hashOf('replaced') });
  await until('the first hash', async () => (await issuer.reaches(mint, 'submitted')).transactions.length > 0);
  const { transactions } = await mintsOnce(2, () => fireblocks.send(held).then(() => mint));
  expect(transactions).toMatchObject([{ hash: held.state.txHash, status: 'mined' }]);

  fireblocks.fates.push({ hidesHash: true });
  await mintsOnce(3);
});

test('COMPLETED without a receipt confirms nothing, and the work is sent again', async () => {
  fireblocks.fates.push({ stays: { status: 'COMPLETED', txHash: hashOf('never mined') } });
  const { transactions } = await mintsOnce(4);
  expect(transactions.map(({ status }) => status)).toEqual(['displaced', 'mined']);
});

test.each([
  ['REJECTED', 'REJECTED_BY_USER'],
  ['BLOCKED', 'BLOCKED_BY_POLICY'],
  ['CANCELLED', 'CANCELLED_BY_USER'],
])('%s ends the operation with its cause, and the queue goes on', async (status, subStatus) => {
  fireblocks.fates.push({ stays: { status, subStatus } });
  expect((await issuer.reaches(await issuer.mint(wallet, 1000), 'failed')).failure).toEqual({
    code: 'signer-refused',
    message: `Fireblocks ended the transaction as ${status}: ${subStatus}.`,
  });
  await mintsOnce(1);
});

test('an outage and an empty vault only delay the work', async () => {
  fireblocks.down = true;
  fireblocks.fates.push({ stays: { status: 'FAILED', subStatus: 'INSUFFICIENT_FUNDS_FOR_FEE' } });
  await mintsOnce(5, async () => {
    const mint = await issuer.mint(wallet, 5);
    await troubleLike(/^Fireblocks answered 503/);
    fireblocks.down = false;
    await troubleLike(/INSUFFICIENT_FUNDS_FOR_FEE/);
    return mint;
  });
});

test('a block takes back a mint that waits for approval, which is then judged again', async () => {
  const bob = await issuer.addInvestor('bob');
  await issuer.settle();
  const { mint, held } = await heldMint(6, { status: 'PENDING_AUTHORIZATION' }, bob.wallet);
  await issuer.reaches(await issuer.write('POST', `/v1/wallets/${bob.wallet}/block`, { reason }), 'confirmed');
  expect((await issuer.reaches(mint, 'failed')).failure.code).toBe('transfer-refused');
  expect(held.state.status).toBe('CANCELLED');
});

test('every request was authentic, none of it is drift, and the log holds no credential', async () => {
  expect(fireblocks.unauthorised).toEqual([]);
  expect(await issuer.audited('drift.')).toEqual([]);
  expect(platform.workerLog).not.toMatch(new RegExp(`${fireblocks.apiKey}|Bearer|PRIVATE KEY`));
});

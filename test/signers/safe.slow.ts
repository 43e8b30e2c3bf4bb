import { batchChecksum } from '@gatehouse/chain';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { Platform, reason, T, type Tenant, VERIFIED } from './platform';
import { deploySafe, type TestSafe } from './safe';

const platform = new Platform();
let safe: TestSafe;
let issuer: Tenant;

const signed = async (id: string) => expect(await safe.signAll(issuer, id)).toMatchObject({ status: 'confirmed' });
const mayReceive = async (wallet: string) => (await issuer.token()).canReceive(wallet);
const revoke = (ref: string, wallet: string) =>
  issuer.write('PUT', `/v1/investors/${ref}`, { ...VERIFIED, kycLevel: 0, wallets: [wallet] });

async function verified(ref: string): Promise<string> {
  const { wallet, operation } = await issuer.addInvestor(ref);
  await signed(operation);
  return wallet;
}

beforeAll(async () => {
  await platform.start();
  safe = await deploySafe(platform.chain);
  await platform.startWorker({ SAFE_ADDRESS: safe.address });
  issuer = await platform.newIssuer();
});
afterAll(() => platform.stop());

test("a batch's checksum is the Transaction Builder's", () => {
  const transactions = [{ to: '0x0000000000000000000000000000000000000001', value: '0', data: '0x8456cb59' }];
  expect(batchChecksum({ version: '1.0', chainId: '1', createdAt: 0, meta: { name: 'Any' }, transactions })).toBe(
    '0xd76a87841c0baad1289bc537796806eff8c854d4f9ddc7baccab116d7f494566',
  );
});

test('a Safe deploys a token and its policy, and owns them', async () => {
  const deployment = await issuer.createToken();
  expect((await issuer.offer(deployment)).changes).toEqual([expect.stringContaining('contract factory')]);
  const refused = await issuer.request('POST', `/v1/operations/${deployment}/cancel`, { reason });
  expect([refused.status, refused.body.code]).toEqual([409, 'not-cancellable']);
  await signed(deployment);
  await signed(await issuer.activate());
  await issuer.settle();
  expect(await issuer.api('GET', '/v1/registries/local')).toMatchObject({
    owner: safe.address,
    operator: safe.address,
  });
});

test('an anchor waits for its signatures beside other work', async () => {
  const { head, operation } = await issuer.api('POST', '/v1/audit/anchors', {});
  expect((await issuer.offer(operation.id)).changes).toContain(`Anchor the hash 0x${head.hash}`);
  await verified('unhindered');
  await signed(operation.id);
  expect((await issuer.api('GET', '/v1/audit/verification')).anchors).toMatchObject([{ through: head.sequence }]);
});

test('a mint offers a readable file, confirms with its effect, and mints once if it is executed twice', async () => {
  const wallet = await verified('alice');
  const mint = await issuer.mint(wallet, 100);
  const { signer, changes, file } = await issuer.offer(mint);
  expect([signer, changes]).toEqual([safe.address, [`Mint 100 ACME to ${wallet}`]]);
  expect(file).toMatchObject({ chainId: '31337', meta: { description: changes[0], checksum: batchChecksum(file) } });
  expect(await issuer.api('GET', `/v1/operations/${mint}/safe-batch`)).toEqual(file);
  expect((await (await platform.newIssuer()).request('GET', `/v1/operations/${mint}/safe-batch`)).status).toBe(404);

  const hash = await safe.execute(file);
  expect((await issuer.reaches(mint, 'confirmed')).transactions).toMatchObject([{ hash, status: 'mined' }]);
  await safe.execute(file);
  await issuer.settle();
  expect(await issuer.balanceOf(wallet)).toBe(100);
  expect((await issuer.request('GET', `/v1/operations/${mint}/safe-batch`)).body.code).toBe('not-awaiting-signature');
});

test('a revocation is confirmed only with the approval before it voided, which then does nothing', async () => {
  const { wallet, operation } = await issuer.addInvestor('bob');
  const approval = await issuer.offer(operation);
  expect(approval.changes).toEqual([expect.stringMatching(`^${wallet}: .*KYC level 0 → 1.*country none → DE`)]);

  const revocation = await revoke('bob', wallet);
  expect((await issuer.offer(revocation)).changes[0]).toMatch(/^Void the withdrawn proposal/);
  await signed(revocation);
  await signed(operation);
  await safe.execute(approval.file);
  expect(await mayReceive(wallet)).toBe(false);
});

test('a withdrawn approval that is executed first is audited, and the revocation still follows it', async () => {
  const { wallet, operation } = await issuer.addInvestor('carol');
  const approval = await issuer.offer(operation);
  const revocation = await revoke('carol', wallet);
  await issuer.offer(revocation);
  await safe.execute(approval.file);
  expect(await mayReceive(wallet)).toBe(true);

  await signed(revocation);
  await signed(operation);
  expect(await mayReceive(wallet)).toBe(false);
  expect(await issuer.audited('safe-proposal.executed-late')).toHaveLength(1);
});

test('a block does not wait behind a mint or an unblock, and neither runs after it', async () => {
  const wallet = await verified('dave');
  const block = () => issuer.write('POST', `/v1/wallets/${wallet}/block`, { reason });
  const mint = await issuer.mint(wallet, 5);
  const minting = await issuer.offer(mint);
  await signed(await block());
  expect((await issuer.reaches(mint, 'failed')).failure.code).toBe('transfer-refused');

  const unblocking = await issuer.offer(await issuer.write('POST', `/v1/wallets/${wallet}/unblock`, { reason }));
  await signed(await block());
  await safe.execute(unblocking.file);
  await safe.execute(minting.file);
  await issuer.settle();
  expect([await mayReceive(wallet), await issuer.balanceOf(wallet)]).toEqual([false, 0]);
});

test('a cancelled mint fails at once if nobody has its file, and otherwise when that is voided', async () => {
  const wallet = await verified('erin');
  const unseen = await issuer.mint(wallet, 1);
  await issuer.reaches(unseen, 'awaiting-signature');
  await issuer.api('POST', `/v1/operations/${unseen}/cancel`, { reason });
  expect((await issuer.reaches(unseen, 'failed')).failure.code).toBe('cancelled');

  const seen = await issuer.mint(wallet, 2);
  const minting = await issuer.offer(seen);
  await issuer.api('POST', `/v1/operations/${seen}/cancel`, { reason });
  const voiding = await issuer.offer(seen, minting);
  expect(voiding.changes).toEqual([expect.stringMatching(/^Void /)]);
  await safe.execute(voiding.file);
  expect((await issuer.reaches(seen, 'failed')).failure.code).toBe('cancelled');
  await safe.execute(minting.file);
  expect(await issuer.balanceOf(wallet)).toBe(0);
});

test('after a reorg the operation awaits its signature again, and mints once', async () => {
  const wallet = await verified('frank');
  const mint = await issuer.mint(wallet, 7);
  const { file } = await issuer.offer(mint);
  await safe.execute(file);
  await issuer.reaches(mint, 'confirmed');
  await platform.chain.rpc('anvil_reorg', 1, []);

  expect((await issuer.offer(mint)).file).toEqual(file);
  await signed(mint);
  expect(await issuer.balanceOf(wallet)).toBe(7);
});

test('none of that is drift, and a call that the signers add to a file is', async () => {
  const wallet = await verified('grace');
  await signed(await issuer.write('PUT', `${T}/freezes/${randomAddress()}`, { amount: '1', reason }));
  await issuer.settle();
  expect(await issuer.audited('drift.')).toEqual([]);

  const token = await issuer.token();
  const mint = await issuer.mint(wallet, 1);
  const added = { to: token.target, data: token.interface.encodeFunctionData('mint', [wallet, 1000]) };
  await safe.execute({ transactions: [...(await issuer.offer(mint)).file.transactions, added] });
  await issuer.reaches(mint, 'confirmed');
  await until('the report', async () => (await issuer.audited('drift.')).length > 0);
  expect(await issuer.audited('drift.')).toEqual(['drift.move-detected']);
});

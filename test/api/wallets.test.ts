import { Contract } from 'ethers';
import { randomAddress } from '../support/chain';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';

const reason = 'case 7';
const ABI = ['function isCompliant(address) view returns (bool)', 'function balanceOf(address) view returns (uint256)'];

let issuer: Issuer;
let token: TestToken;

beforeAll(async () => {
  issuer = await newIssuer();
  token = await issuer.createToken();
  await issuer.activate(token);
});

const post = async (path: string, body: object = {}) =>
  (await issuer.request('POST', `/v1/${path}`, { reason, ...body })).body;
const mint = (to: string, amount: string) => issuer.api('POST', `${token.path}/mints`, { to, amount });
const contract = (address: string) => new Contract(address, ABI, issuer.sandbox.provider);

async function compliant(...wallets: string[]): Promise<boolean[]> {
  await issuer.settle();
  return Promise.all(wallets.map((wallet) => contract(token.contracts.complianceChecker).isCompliant(wallet)));
}

async function withWallets(ref: string, count: number): Promise<string[]> {
  const wallets = Array.from({ length: count }, randomAddress);
  await issuer.addInvestor(ref, { wallets });
  return wallets;
}

async function history(subject: string) {
  const { items } = await issuer.api('GET', `/v1/audit?subject=${subject}`);
  return items.reverse().map(({ action, details }) => (details.reason ? `${action}: ${details.reason}` : action));
}

describe('blocks', () => {
  test("an investor's block and a wallet's own are lifted separately", async () => {
    const [first, second] = await withWallets('both', 2);
    await post(`wallets/${first}/block`);
    expect(await compliant(first, second)).toEqual([false, true]);
    expect(await post('investors/both/block')).toMatchObject({ blocked: true, blockedWallets: [first] });
    expect((await post('investors/both/block')).operation).toBeUndefined();
    expect(await post(`wallets/${second}/unblock`)).toMatchObject({ blocked: true, blockedBy: ['investor'] });
    expect(await compliant(first, second)).toEqual([false, false]);
    await post('investors/both/unblock');
    expect(await compliant(first, second)).toEqual([false, true]);
    await post(`wallets/${first}/unblock`);
    expect(await compliant(first, second)).toEqual([true, true]);

    expect(await history('investor:both')).toEqual([
      'investor.created',
      'investor.blocked: case 7',
      'investor.unblocked: case 7',
    ]);
    expect(await history(`wallet:${first}`)).toEqual(['wallet.blocked: case 7', 'wallet.unblocked: case 7']);
  });

  test('a block survives linking, and an unlinked wallet keeps the block of its investor', async () => {
    const [stranger, own] = [randomAddress(), await issuer.addInvestor('keeps')];
    await post(`wallets/${stranger}/block`);
    expect((await issuer.api('GET', '/v1/blocked-wallets')).items).toContainEqual({ address: stranger, ref: null });
    await post(`investors/keeps/wallets/${stranger}/link`);
    expect(await compliant(stranger, own)).toEqual([false, true]);

    await post('investors/keeps/block');
    await post(`investors/keeps/wallets/${own}/unlink`);
    await issuer.settle();
    expect(await issuer.api('GET', `/v1/wallets/${own}`)).toMatchObject({
      ref: null,
      blockedBy: ['wallet'],
      blockedOnChain: true,
    });
  });

  test('a reason is required', async () => {
    const { body } = await issuer.request('POST', `/v1/wallets/${randomAddress()}/block`, { reason: ' ' });
    expect(body.errors).toEqual([{ path: 'reason', message: 'must not be blank' }]);
  });
});

describe('links', () => {
  test('an empty wallet can be unlinked, and then given to another investor', async () => {
    const [kept, moved] = await withWallets('giver', 2);
    await withWallets('taker', 1);
    expect((await post(`investors/taker/wallets/${moved}/link`)).code).toBe('wallet-taken');
    expect((await post(`investors/taker/wallets/${moved}/unlink`)).code).toBe('wallet-not-found');
    expect(await post(`investors/giver/wallets/${moved}/unlink`)).toMatchObject({
      wallets: [kept],
      unlinkingWallets: [moved],
    });
    expect(await compliant(kept, moved)).toEqual([true, false]);
    await post(`investors/taker/wallets/${moved}/link`);
    expect(await compliant(moved)).toEqual([true]);
    expect(await history('investor:giver')).toEqual(['investor.created', 'wallet.unlinked: case 7']);
    expect(await history('investor:taker')).toEqual(['investor.created', 'wallet.linked: case 7']);
  });

  test('a wallet that holds tokens stays linked, by either route', async () => {
    const wallet = await issuer.addInvestor('holder');
    await mint(wallet, '1');
    await issuer.settle();
    const refusal = {
      status: 409,
      code: 'wallet-holds-tokens',
      detail: `The wallet ${wallet} holds tokens of ${token.symbol}, so it cannot be unlinked.`,
    };
    expect(await post(`investors/holder/wallets/${wallet}/unlink`)).toMatchObject(refusal);
    expect((await issuer.request('PATCH', '/v1/investors/holder', { wallets: [], country: 'FR' })).body).toMatchObject(
      refusal,
    );
    expect(await issuer.api('GET', '/v1/investors/holder')).toMatchObject({ wallets: [wallet], country: 'DE' });
  });

  test('a wallet of nobody cannot be linked, or replace another, while it has unreleased lots', async () => {
    const [sbt, stranger, lost] = [randomAddress(), randomAddress(), await issuer.addInvestor('merger')];
    // Runtime code that answers every call with true.
    await issuer.sandbox.rpc('anvil_setCode', sbt, '0x600160005260206000f3');
    await issuer.sandbox.rpc('evm_mine');
    const locking = await issuer.createToken();
    await issuer.activate(locking, {
      eligibility: [...KYC_ONLY.eligibility, { name: 'sbt', require: [{ module: 'sbt', params: { contract: sbt } }] }],
      rules: [{ module: 'holding-period', params: { terms: [{ seconds: 86_400 }] } }],
    });
    await issuer.api('POST', `${locking.path}/mints`, { to: stranger, amount: '1' });
    expect((await post(`investors/merger/wallets/${stranger}/link`)).code).toBe('wallet-has-lots');
    await issuer.settle();
    expect((await post(`investors/merger/wallets/${stranger}/link`)).code).toBe('wallet-has-lots');
    expect((await post('investors/merger/recoveries', { lost, replacement: stranger })).code).toBe('wallet-has-lots');
  });
});

describe('recovery', () => {
  test('moves the balance, and leaves the lost wallet on the record, blocked for good and not among the 10', async () => {
    const [[lost, ...others], replacement] = [await withWallets('unlucky', 10), randomAddress()];
    await mint(lost, '40');
    await issuer.settle();
    const wallets = [replacement, ...others, lost];
    expect(await post('investors/unlucky/recoveries', { lost, replacement })).toMatchObject({
      wallets,
      lostWallets: [lost],
    });
    expect(await compliant(lost, replacement)).toEqual([false, true]);
    expect(await contract(token.contracts.token).balanceOf(replacement)).toBe(40n);
    expect(await issuer.api('GET', `/v1/wallets/${lost}`)).toMatchObject({
      ref: 'unlucky',
      blockedBy: ['lost'],
      replacedBy: replacement,
      balances: [],
    });

    for (const sent of [wallets, wallets.slice(0, 10)]) {
      expect((await issuer.api('PATCH', '/v1/investors/unlucky', { wallets: sent })).wallets).toEqual(wallets);
    }
    expect((await post(`investors/unlucky/wallets/${randomAddress()}/link`)).code).toBe('too-many-wallets');
    expect((await post(`wallets/${lost}/unblock`)).code).toBe('wallet-lost');
    expect((await post(`investors/unlucky/wallets/${lost}/unlink`)).code).toBe('wallet-lost');
    expect((await post('investors/unlucky/recoveries', { lost, replacement: randomAddress() })).code).toBe(
      'wallet-lost',
    );
    expect(await history('investor:unlucky')).toEqual(['investor.created', 'wallet.recovered: case 7']);
  });

  test("adds to another of the investor's wallets, and refuses a blocked one or a stranger's", async () => {
    const [[lost, own], [foreign], blocked] = [
      await withWallets('careful', 2),
      await withWallets('neighbour', 1),
      randomAddress(),
    ];
    await Promise.all([mint(lost, '3'), mint(own, '4'), post(`wallets/${blocked}/block`)]);
    const recover = (body: object) => post('investors/careful/recoveries', { lost, ...body });
    expect((await recover({ replacement: blocked })).code).toBe('wallet-blocked');
    expect((await recover({ replacement: foreign })).code).toBe('wallet-taken');
    expect((await recover({ replacement: lost })).code).toBe('invalid-input');
    expect((await recover({ lost: foreign, replacement: own })).code).toBe('wallet-not-linked');
    await issuer.settle();
    expect((await recover({ replacement: own })).wallets).toEqual([own, lost]);
    await issuer.settle();
    expect(await contract(token.contracts.token).balanceOf(own)).toBe(7n);
  });
});

import { Contract } from 'ethers';
import { type Issuer, newIssuer, type TestToken } from '../support/issuer';

let issuer: Issuer;
beforeEach(async () => {
  issuer = await newIssuer();
});

async function tokenRequiring(module: string, params: object): Promise<TestToken> {
  const token = await issuer.createToken();
  await issuer.activate(token, { eligibility: [{ name: module, require: [{ module, params }] }], rules: [] });
  return token;
}

/** What the check says at once, after making sure that the chain comes to say the same. */
async function isEligible(token: TestToken, to: string): Promise<boolean> {
  const { allowed } = await issuer.api('POST', `${token.path}/checks`, { operation: 'mint', to, amount: '1' });
  await issuer.settle();
  const abi = ['function isCompliant(address) view returns (bool)'];
  expect(await new Contract(token.contracts.complianceChecker, abi, issuer.sandbox.provider).isCompliant(to)).toBe(
    allowed,
  );
  return allowed;
}

describe('allowlists', () => {
  const change = async (action: string, refs: string[], reasonCode = 'TEST') =>
    (await issuer.request('POST', `/v1/allowlists/vip/${action}`, { refs, reasonCode })).body;

  test('adding and removing decide eligibility, and each is audited with its code', async () => {
    const wallet = await issuer.addInvestor('a');
    await issuer.addInvestor('b');
    const token = await tokenRequiring('allowlist', { list: 'vip' });
    expect(await isEligible(token, wallet)).toBe(false);
    await change('add', ['a'], 'SUBSCRIBED');
    expect(await change('add', ['a', 'b'], 'LATER')).toMatchObject({ changed: ['b'], unchanged: ['a'] });
    expect(await isEligible(token, wallet)).toBe(true);
    expect((await issuer.api('GET', '/v1/allowlists/vip/entries')).items).toMatchObject([
      { ref: 'a', reasonCode: 'SUBSCRIBED' },
      { ref: 'b', reasonCode: 'LATER' },
    ]);

    await change('remove', ['a'], 'REDEEMED');
    expect(await isEligible(token, wallet)).toBe(false);
    expect((await issuer.api('GET', '/v1/allowlists')).items).toEqual([{ name: 'vip', description: null, size: 1 }]);
    expect((await issuer.api('GET', '/v1/investors?list=vip')).items).toMatchObject([{ ref: 'b', lists: ['vip'] }]);
    expect((await issuer.api('GET', '/v1/audit?subject=investor:a&limit=2')).items).toMatchObject([
      { action: 'allowlist.removed', details: { list: 'vip', reasonCode: 'REDEEMED' } },
      { action: 'allowlist.added', details: { list: 'vip', reasonCode: 'SUBSCRIBED' } },
    ]);
  });

  test("an unknown list or investor changes nothing, and another issuer's list is unknown", async () => {
    await (await newIssuer()).api('PUT', '/v1/allowlists/vip');
    await issuer.addInvestor('a');
    expect((await change('add', ['a'])).code).toBe('allowlist-not-found');
    await issuer.api('PUT', '/v1/allowlists/vip', { description: 'Friends' });
    expect((await change('add', ['a', 'nobody'])).errors).toEqual([{ path: 'refs[1]', message: 'is no investor' }]);
    expect(await issuer.api('GET', '/v1/allowlists/vip')).toEqual({ name: 'vip', description: 'Friends', size: 0 });
  });

  test('an issuer has 128 lists, and the last one reaches the chain', async () => {
    for (let number = 1; number < 128; number++) await issuer.api('PUT', `/v1/allowlists/list-${number}`);
    const wallet = await issuer.addInvestor('a');
    const token = await tokenRequiring('allowlist', { list: 'vip' });
    expect((await issuer.request('PUT', '/v1/allowlists/more')).body).toMatchObject({
      status: 409,
      code: 'too-many-allowlists',
    });
    await change('add', ['a']);
    expect(await isEligible(token, wallet)).toBe(true);
  });
});

describe('claims', () => {
  const claim = async (body: object) =>
    (await issuer.request('POST', '/v1/investors/a/claims', { topic: 'qp', ...body })).body;

  test('a claim counts from a trusted attester, in its scope, until it expires or is revoked', async () => {
    const wallet = await issuer.addInvestor('a');
    const token = await tokenRequiring('claim', { topic: 'qp', attesters: ['bank'] });
    const other = await issuer.createToken();
    expect((await claim({ attester: 'stranger' })).warnings).toEqual([
      { path: 'attester', message: 'is new, so no active policy names it' },
    ]);
    await claim({ attester: 'bank', token: other.symbol });
    expect(await isEligible(token, wallet)).toBe(false);

    const expired = await claim({ attester: 'bank', token: token.symbol, expiresAt: '2020-01-01' });
    expect(expired.warnings).toEqual([{ path: 'expiresAt', message: 'is in the past, so the claim does not count' }]);
    expect(await isEligible(token, wallet)).toBe(false);
    expect(await claim({ attester: 'bank', token: token.symbol })).toMatchObject({
      id: expired.id,
      expiresAt: null,
      warnings: [],
    });
    expect((await claim({ attester: 'bank', token: token.symbol })).operation).toBeUndefined();
    expect(await isEligible(token, wallet)).toBe(true);

    await issuer.api('POST', `/v1/investors/a/claims/${expired.id}/revoke`, { reason: 'withdrawn' });
    expect(await isEligible(token, wallet)).toBe(false);
    expect((await issuer.api('GET', '/v1/claims?attester=bank')).items).toMatchObject([
      { ref: 'a', token: other.symbol },
    ]);
    expect((await issuer.api('GET', '/v1/audit?subject=investor:a&limit=3')).items).toMatchObject([
      { action: 'claim.revoked', details: { topic: 'qp', attester: 'bank', reason: 'withdrawn' } },
      { action: 'claim.updated' },
      { action: 'claim.added' },
    ]);
  });

  test("a claim on an unknown token leaves nothing behind, and another issuer's claim cannot be revoked", async () => {
    await issuer.addInvestor('a');
    expect((await claim({ attester: 'bank', token: 'NONE' })).errors).toEqual([
      { path: 'token', message: 'is no token' },
    ]);
    expect((await issuer.api('GET', '/v1/attesters')).items).toEqual([]);

    const { id } = await claim({ attester: 'bank' });
    await issuer.api('PUT', '/v1/attesters/bank', { description: 'Custodian' });
    expect((await issuer.api('GET', '/v1/attesters')).items).toEqual([{ name: 'bank', description: 'Custodian' }]);
    const other = await newIssuer();
    await other.addInvestor('a');
    expect((await other.request('POST', `/v1/investors/a/claims/${id}/revoke`, { reason: 'x' })).body.code).toBe(
      'claim-not-found',
    );
    expect((await other.api('GET', '/v1/claims')).items).toEqual([]);
  });
});

import { Contract } from 'ethers';
import { KYC_ONLY } from '../../support/issuer';
import { Sandbox } from '../../support/sandbox';
import { until } from '../../../apps/cli/src/sandbox/wait';
import { codesOf, Market, outcomeOf, reason } from './market';

let sandbox: Sandbox;
beforeAll(async () => {
  sandbox = await Sandbox.start({ env: { GATEHOUSE_NETWORK_LOCAL_POLL_MS: '10' } });
});
afterAll(() => sandbox?.stop());

/** Nothing that is accepted meanwhile reaches a block. */
async function whileChainStands(market: Market, act: () => Promise<void>) {
  await sandbox.rpc('evm_setAutomine', false);
  try {
    await act();
  } finally {
    await sandbox.rpc('evm_setAutomine', true);
    await sandbox.rpc('evm_mine');
  }
  await market.issuer.settle();
}

test('a check sees each accepted write before the chain has it', async () => {
  const market = await Market.open({ sandbox, rules: [{ module: 'lockup' }, { module: 'holder-dates' }] });
  const { issuer, ann, ben } = market;
  await market.mint(ann, '10');
  const refusals = () => market.refusals(ann, ben, '5');

  await whileChainStands(market, async () => {
    await market.api('PUT', `freezes/${ann}`, { amount: '6', reason });
    expect(await market.check(ann, ben, '5')).toMatchObject({ allowed: false, maxAmount: '4', inSync: false });
    await market.api('PUT', `freezes/${ann}`, { amount: '5', reason });
    expect(await refusals()).toEqual([]);
    expect(await market.walk('freezes')).toMatchObject([{ amount: '5', pending: true }]);

    const { id } = await market.api('POST', 'holders/ann/lockups', { amount: '6', start: '2090-01-01', duration: 1 });
    expect(await refusals()).toEqual(['lockup']);
    await market.api('DELETE', `holders/ann/lockups/${id}`);
    await market.api('POST', 'pause', { reason });
    expect(await refusals()).toEqual(['paused']);
    await market.api('POST', 'unpause', { reason });
    await market.api('PUT', 'holders/ben', { canReceiveAfter: '2090-01-01' });
    expect(await refusals()).toEqual(['holder-dates']);

    await market.api('POST', 'policies', {
      ...KYC_ONLY,
      rules: [{ module: 'manual-approval', params: { mode: 'required' } }],
    });
    await market.api('POST', 'policies/2/activate');
    expect(await refusals()).toEqual(['manual-approval']);
    await market.api('PUT', `approvals/${ann}/${ben}`, { allowance: '5', expiresAt: '2090-01-01' });
    expect(await refusals()).toEqual([]);
  });
  expect(await market.check(ann, ben, '5')).toMatchObject({ allowed: true, maxAmount: '5', inSync: true });

  await whileChainStands(market, async () => {
    await market.api('DELETE', `approvals/${ann}/${ben}`);
    expect(await refusals()).toEqual(['manual-approval']);
    expect(await market.walk('approvals')).toEqual([]);
    await issuer.api('POST', `/v1/investors/ben/wallets/${ben}/unlink`, { reason });
    expect(await market.api('GET', `eligibility/${ben}`)).toMatchObject({ ref: null, eligible: false });
  });
});

test('of two mints that fit a cap only singly, the second fails and says why', async () => {
  const market = await Market.open({ sandbox, rules: [{ module: 'supply-cap', params: { max: '100' } }] });
  const ids: string[] = [];
  await whileChainStands(market, async () => {
    for (const to of [market.ann, market.ben])
      ids.push((await market.api('POST', 'mints', { to, amount: '60' })).operation.id);
  });
  const [first, second] = await Promise.all(ids.map((id) => market.issuer.api('GET', `/v1/operations/${id}`)));
  expect([first.status, second.status]).toEqual(['confirmed', 'failed']);
  expect(JSON.stringify(second.failure)).toContain('supply-cap');
  expect(await market.walk('holders')).toEqual([{ ref: 'ann', balance: '60' }]);
});

test('a pause and a block that were made by hand refuse until the API lifts them', async () => {
  const market = await Market.open({ sandbox });
  const { issuer, token, ann, ben } = market;
  await market.mint(ann, '10');
  const abi = ['function pause()', 'function blockWallets(address[])', 'function owner() view returns (address)'];
  const registry = new Contract(token.contracts.identityRegistry, abi, sandbox.provider);
  const hand = await sandbox.impersonate(await registry.owner!());
  await (await new Contract(token.contracts.token, abi, hand).pause!()).wait();
  const { blockNumber } = await (await (registry.connect(hand) as Contract).blockWallets!([ben])).wait();
  await until('the indexer', async () => (await market.api('GET', 'sync')).indexedBlock >= blockNumber);
  expect(await market.refusals(ann, ben, '1')).toEqual(['paused', 'blocked']);

  await market.api('POST', 'unpause', { reason });
  expect(await market.refusals(ann, ben, '1')).toEqual(['blocked']);
  await issuer.api('POST', `/v1/wallets/${ben}/unblock`, { reason });
  expect(await market.refusals(ann, ben, '1')).toEqual([]);
  await issuer.settle();
  await market.transfer(ann, ben, 100n);
});

test('nothing is judged while the network is halted', async () => {
  const market = await Market.open({ sandbox });
  await sandbox.sql(`update network set halted = 'A reorg was too deep.'`);
  const mint = { to: market.ann, amount: '1' };
  expect(outcomeOf(await market.request('POST', 'checks', { ...mint, operation: 'mint' }))).toBe('503 network-halted');
  expect(outcomeOf(await market.request('POST', 'mints', mint))).toBe('503 network-halted');
  await sandbox.sql('update network set halted = null');
  expect(codesOf(await market.api('POST', 'checks', { ...mint, operation: 'mint' }))).toEqual([]);
});

import { Contract } from 'ethers';
import { KYC_ONLY, newIssuer } from '../../support/issuer';
import { faultsOf, Market, outcomeOf, reason } from './market';

const WAIT = { headers: { prefer: 'wait=60' } };

test('a token has no contracts until it is deployed, and then the chain has its name', async () => {
  const issuer = await newIssuer();
  const created = await issuer.request('POST', '/v1/tokens', { symbol: 'A.1', name: 'Ärla "A"', decimals: 18 });
  expect(created).toMatchObject({
    status: 201,
    body: { network: 'local', contracts: null, supply: '0', paused: false, policyVersion: null },
  });
  const second = await issuer.api('POST', '/v1/tokens', { symbol: 'B', name: 'B', decimals: 0 }, WAIT);
  expect(second.operation.status).toBe('confirmed');
  await issuer.settle({ symbol: 'A.1' });

  const { contracts } = await issuer.api('GET', '/v1/tokens/A.1');
  expect(contracts.identityRegistry).toBe(second.contracts.identityRegistry);
  const abi = ['function name() view returns (string)', 'function decimals() view returns (uint8)'];
  const token = new Contract(contracts.token, abi, issuer.sandbox.provider);
  expect([await token.name!(), await token.decimals!()]).toEqual(['Ärla "A"', 18n]);

  const first = await issuer.api('GET', '/v1/tokens?limit=1');
  const rest = await issuer.api('GET', `/v1/tokens?cursor=${first.nextCursor}`);
  expect([first, rest]).toMatchObject([{ items: [{ symbol: 'A.1' }] }, { items: [{ symbol: 'B' }], nextCursor: null }]);
});

test('bad fields are all named at once', async () => {
  const issuer = await newIssuer();
  const create = (fields: object) =>
    issuer.request('POST', '/v1/tokens', { symbol: 'A', name: 'A', decimals: 0, ...fields });
  expect(Object.keys(faultsOf(await create({ symbol: 'A/B', name: ' ', decimals: 19, colour: 'red' })))).toEqual([
    'symbol',
    'name',
    'decimals',
    'colour',
  ]);
  expect(faultsOf(await create({ decimals: -1 }))).toEqual({ decimals: 'must be a whole number from 0 to 18' });
  expect(faultsOf(await create({ network: 'mars' }))).toEqual({ network: 'must be one of local' });
  expect((await issuer.api('GET', '/v1/tokens')).items).toEqual([]);
});

test('a symbol is unique within an issuer, also when two ask at once', async () => {
  const [one, other] = [await newIssuer(), await newIssuer()];
  const token = { symbol: 'SAME', name: 'Same', decimals: 0 };
  const answers = await Promise.all([one, one, other].map((issuer) => issuer.request('POST', '/v1/tokens', token)));
  expect(answers.map(outcomeOf).sort()).toEqual(['201', '201', '409 token-exists']);
  expect(outcomeOf(answers[2])).toBe('201');
});

test('the 128th token on a network is taken, and the 129th is not', async () => {
  const issuer = await newIssuer();
  await issuer.api('POST', '/v1/tokens', { symbol: 'T1', name: 'T1', decimals: 0 });
  // Rows stand in for the others, which would take minutes to deploy.
  await issuer.sandbox.sql(
    `insert into token (issuer_id, registry_id, network, symbol, name, decimals)
     select issuer_id, registry_id, network, 'T' || n, name, 0 from token, generate_series(2, 127) n where issuer_id = $1`,
    [issuer.id],
  );
  const create = (symbol: string) => issuer.request('POST', '/v1/tokens', { symbol, name: symbol, decimals: 0 });
  expect([outcomeOf(await create('T128')), outcomeOf(await create('T129'))]).toEqual(['201', '409 too-many-tokens']);
});

test('a policy, a mint and a freeze that are sent before the deployment wait for it', async () => {
  const issuer = await newIssuer();
  const wallet = await issuer.addInvestor('ann');
  await issuer.api('POST', '/v1/tokens', { symbol: 'EARLY', name: 'Early', decimals: 0 });
  await issuer.api('POST', '/v1/tokens/EARLY/policies', KYC_ONLY);
  await issuer.api('POST', '/v1/tokens/EARLY/policies/1/activate', {});
  await issuer.api('POST', '/v1/tokens/EARLY/mints', { to: wallet, amount: '7' });
  await issuer.api('PUT', `/v1/tokens/EARLY/freezes/${wallet}`, { amount: '2', reason });
  await issuer.settle({ symbol: 'EARLY' });
  expect(await issuer.api('GET', '/v1/tokens/EARLY')).toMatchObject({ supply: '7', policyVersion: 1 });
  expect(await issuer.api('GET', '/v1/tokens/EARLY/holders/ann')).toMatchObject({ balance: '7', frozen: '2' });
});

test("another issuer's token does not exist, on any route", async () => {
  const { token, ann, ben, issuer } = await Market.open();
  await issuer.api('POST', `${token.path}/checks`, { from: ann, to: ben, amount: '1' });
  const stranger = await newIssuer();
  await stranger.addInvestor('ann', { wallets: [ann] });
  const move = { from: ann, to: ben, amount: '1' };
  const lockup = { amount: '1', start: '2090-01-01', duration: 1 };
  const reads = ['', '/policies', '/policies/1', '/holders', '/holders/ann', '/holders/ann/lockups', '/transfers'];
  const moreReads = ['/freezes', `/freezes/${ann}`, '/approvals', `/approvals/${ann}/${ben}`, `/eligibility/${ann}`];
  const requests: [string, string, object?][] = [
    ...[...reads, ...moreReads].map((route): [string, string] => ['GET', route]),
    ['POST', '/policies', KYC_ONLY],
    ['POST', '/policies/1/activate', {}],
    ['POST', '/checks', move],
    ['POST', '/checks/batch', { checks: [move] }],
    ['POST', '/mints', { to: ann, amount: '1' }],
    ['POST', '/burns', { from: ann, amount: '1', reason }],
    ['POST', '/forced-transfers', { ...move, reason }],
    ['POST', '/pause', { reason }],
    ['POST', '/unpause', { reason }],
    ['PUT', `/freezes/${ann}`, { amount: '1', reason }],
    ['PUT', '/holders/ann', {}],
    ['PATCH', '/holders/ann', {}],
    ['POST', '/holders/ann/lockups', lockup],
    ['PUT', '/holders/ann/lockups/1', lockup],
    ['DELETE', '/holders/ann/lockups/1'],
    ['PUT', `/approvals/${ann}/${ben}`, { allowance: '1', expiresAt: '2090-01-01' }],
    ['DELETE', `/approvals/${ann}/${ben}`],
  ];
  for (const [method, route, body] of requests) {
    const outcome = outcomeOf(await stranger.request(method, token.path + route, body));
    expect(`${method} ${route} ${outcome}`).toBe(`${method} ${route} 404 token-not-found`);
  }
});

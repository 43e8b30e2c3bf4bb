import { randomAddress } from '../../support/chain';
import type { Json } from '../../support/client';
import { KYC_ONLY } from '../../support/issuer';
import { faultsOf, Market, outcomeOf } from './market';

let market: Market;
beforeAll(async () => {
  market = await Market.open();
});

const requiring = (...require: object[]) => ({ eligibility: [{ name: 'only', require }] });
const warningsOf = async (on: Market, policy: object) =>
  (await on.api('POST', 'policies', policy)).warnings.map(({ path, message }: Json) => `${path} ${message}`);

test('a bad policy gets every fault at once, and is not stored', async () => {
  const before = (await market.walk('policies')).length;
  const faults = faultsOf(
    await market.request('POST', 'policies', {
      ...requiring({ module: 'kyc-levl', params: { min: 1 } }),
      rules: [
        { module: 'transfer-limits', params: { max: '1.001' } },
        { module: 'max-balance', params: { max: '1' }, exempt: ['ann', 'nobody'] },
      ],
    }),
  );
  expect(faults).toEqual({
    'eligibility[0].require[0].module': expect.stringContaining('"kyc-level"'),
    'rules[0].params.max': 'has 3 decimals, and the token has 2',
    'rules[1].exempt[1]': 'must be the ref of an investor, and there is no "nobody"',
  });
  expect(await market.walk('policies')).toHaveLength(before);
});

test('an unknown exempt investor is a fault of a policy that has no other', async () => {
  const rules = [{ module: 'lockup', exempt: ['nobody'] }];
  const faults = faultsOf(await market.request('POST', 'policies', { ...KYC_ONLY, rules }));
  expect(Object.keys(faults)).toEqual(['rules[0].exempt[0]']);
});

test.each([[[]], [{}], ['text'], [{ eligibility: [] }], [{ ...KYC_ONLY, rules: [null, { exempt: [1] }] }]])(
  '%j is no policy',
  async (body) => expect(outcomeOf(await market.request('POST', 'policies', body))).toBe('400 invalid-input'),
);

test('names that nothing uses yet, and addresses without code, are warnings', async () => {
  const policy = requiring(
    { module: 'allowlist', params: { list: 'board' } },
    { module: 'claim', params: { topic: 'aml', attesters: ['bank'] } },
    { module: 'sbt', params: { contract: randomAddress() } },
    { module: 'sanctions-oracle', params: { contract: market.token.contracts.token } },
  );
  const rules = [{ module: 'reserve-cap', params: { feed: randomAddress(), maxAge: 60 } }];
  expect(await warningsOf(market, { ...policy, rules })).toEqual([
    'eligibility[0].require[0].params.list names an allowlist that does not exist yet, so nobody is on it',
    'eligibility[0].require[1].params.topic names a topic that no claim has used yet',
    'eligibility[0].require[1].params.attesters[0] names an attester that has made no claim yet',
    'eligibility[0].require[2].params.contract has no code on local, so every call to it counts as unanswered',
    'rules[0].params.feed has no code on local, so every call to it counts as unanswered',
  ]);
});

test('a draft that would not bind the lockups says so', async () => {
  await market.api('POST', 'holders/ann/lockups', { amount: '1', start: '2090-01-01', duration: 60 });
  expect(await warningsOf(market, KYC_ONLY)).toEqual([
    "rules has no lockup rule, so the token's lockups would not bind",
  ]);
  expect(await warningsOf(market, { ...KYC_ONLY, rules: [{ module: 'lockup' }] })).toEqual([]);
});

test.each(['0', '999', '2147483647'])('there is no version %s', async (version) => {
  expect(outcomeOf(await market.request('GET', `policies/${version}`))).toBe('404 policy-not-found');
  expect(outcomeOf(await market.request('POST', `policies/${version}/activate`))).toBe('404 policy-not-found');
});

test('versions are kept as sent, and an earlier one can be activated again', async () => {
  const own = await Market.open();
  await own.mint(own.ann, '10');
  const strict = {
    rules: [{ params: { max: '1.50' }, module: 'transfer-limits' }],
    ...requiring({ module: 'kyc-level', params: { min: 1 } }),
  };
  const drafts = await Promise.all([strict, strict].map((policy) => own.api('POST', 'policies', policy)));
  expect(drafts.map(({ version, status }) => `${version} ${status}`).sort()).toEqual(['2 draft', '3 draft']);
  const states = async () =>
    (await own.walk('policies')).map(({ status, onChain }) => `${status}${onChain ? ' on chain' : ''}`);

  await own.write('POST', 'policies/2/activate');
  expect(await states()).toEqual(['superseded', 'active on chain', 'draft']);
  expect(JSON.stringify((await own.api('GET', 'policies/2')).policy)).toBe(JSON.stringify(strict));
  expect(await own.check(own.ann, own.ben, '2')).toMatchObject({ allowed: false, policyVersion: 2, maxAmount: '1.5' });
  expect(await own.api('POST', 'policies/2/activate')).toEqual({ version: 2, status: 'active' });

  await own.write('POST', 'policies/1/activate');
  expect(await states()).toEqual(['active on chain', 'superseded', 'draft']);
  await own.transfer(own.ann, own.ben, 200n);
  expect(await own.audited('policy.activated')).toEqual([
    { version: 1, previous: null },
    { version: 2, previous: 1 },
    { version: 1, previous: 2 },
  ]);
});

test('every example in the OpenAPI document and every template activates on chain', async () => {
  const own = await Market.open();
  await own.issuer.addInvestor('dave');
  await own.mint(own.ann, '10');
  const { paths } = await own.issuer.api('GET', '/openapi.json');
  const { examples } = paths['/v1/tokens/{symbol}/policies'].post.requestBody.content['application/json'];
  const modules = (await own.issuer.api('GET', '/v1/modules')).items;
  const templates = (await own.issuer.api('GET', '/v1/policy-templates')).items;
  expect(modules).toHaveLength(25);
  expect(Object.keys(examples)).toEqual(
    expect.arrayContaining([
      ...modules.map(({ name }: Json) => `module-${name}`),
      ...templates.map(({ name }: Json) => `template-${name}`),
    ]),
  );

  const policies = [
    ...Object.entries<Json>(examples)
      .filter(([name]) => !name.startsWith('template-'))
      .map(([name, { value }]) => [name, value]),
    ...templates.map(({ name, policy }: Json) => [name, policy]),
  ];
  for (const [name, policy] of policies) {
    const version = await own.issuer.activate(own.token, policy);
    expect({ name, ...(await own.api('GET', `policies/${version}`)) }).toMatchObject({
      name,
      status: 'active',
      onChain: true,
    });
  }
});

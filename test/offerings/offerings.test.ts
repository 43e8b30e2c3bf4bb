import { abis, offeringAbi } from '@gatehouse/chain';
import { MaxUint256, parseEther } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { keyFrom, outcome, REASON, WAIT } from '../access/people';
import { randomAddress } from '../support/chain';
import { deployCoin } from '../support/coins';
import { type Issuer, newIssuer } from '../support/issuer';
import { Market, Offer } from './market';

const market = new Market();
let issuer: Issuer;
let offerings: string;
let alice: string;
let bob: string;

beforeAll(async () => {
  ({ issuer, alice, bob } = await market.open());
  offerings = `${market.token.path}/offerings`;
});

const entriesAbout = async ({ created }: Offer, prefix = 'offering.') =>
  (await market.entries(prefix)).filter(({ details }) => details.id === created.id);
const reverts = (transaction: object, reason: string) =>
  expect(issuer.sandbox.provider.call(transaction)).rejects.toMatchObject({
    data: offeringAbi.encodeErrorResult('OfferingRefused', [reason]),
  });

test('a capped offering sells as quoted, pays the treasury, and gives up its one role', async () => {
  const offer = await market.offer({ name: 'Series A', minInvestment: '100', nonAccreditedLimit: '500' });
  const { address, id } = offer.created;
  expect(offer.created).toMatchObject({
    status: 'open',
    operation: { status: 'confirmed' },
    paymentSymbol: 'ODD',
    paymentDecimals: 6,
    price: '12.5',
    remaining: '1000',
    warnings: [],
  });
  expect(await market.rolesOf(address)).toEqual([`MINTER_ROLE:${market.token.contracts.token}`]);

  const bought = await offer.trade({ buyer: bob, payment: '100.000001' });
  expect(bought).toMatchObject({ allowed: true, funded: true, tokens: '8.00000008', cost: '100.000001' });
  const dust = await offer.trade({ buyer: alice, payer: bob, tokens: '100.000000000000000001' });
  expect(dust.cost).toBe('1250.000001');
  expect((await issuer.api('GET', `${market.token.path}/holders/bob`)).balance).toBe('8.00000008');
  expect((await offer.post('quotes', { buyer: bob, payment: '400' })).reasons).toEqual([
    {
      code: 'non-accredited-limit',
      message: 'With this the investor would have paid 500.000001, and the limit without accreditation is 500.',
    },
  ]);
  expect(await offer.post('quotes', { buyer: randomAddress(), payment: '99' })).toMatchObject({
    allowed: false,
    reasons: [{ code: 'min-investment' }, { code: 'not-eligible', party: 'receiver' }],
    tokens: '7.92',
    funded: false,
    approval: null,
    transaction: null,
  });

  const first = await offer.get('/purchases?limit=1');
  expect(first.items).toMatchObject([
    { buyer: bob, ref: 'bob', tokens: '8.00000008', cost: '100.000001', transactionHash: bought.hash, confirmed: true },
  ]);
  const rest = await offer.get(`/purchases?cursor=${first.nextCursor}`);
  expect(rest).toMatchObject({ items: [{ buyer: alice, payer: bob }], nextCursor: null });
  expect(await offer.get('/purchases?ref=alice')).toEqual(rest);

  expect(await outcome(issuer.request('POST', `${offer.path}/withdrawals`, { amount: '1350.000003' }))).toBe(
    '422 insufficient-funds',
  );
  await offer.post('withdrawals', { amount: '350' });
  expect(await offer.post('close')).toMatchObject({ status: 'closed', operation: { status: 'confirmed' } });
  expect(await market.rolesOf(address)).toEqual([]);
  expect(await offer.post('close')).not.toHaveProperty('operation');
  expect(await outcome(issuer.request('POST', `${offer.path}/unpause`, REASON))).toBe('409 offering-closed');
  expect(await offer.refusals({ buyer: bob, payment: '1' })).toEqual(['offering-closed']);
  await offer.post('withdrawals', {});
  expect(await offer.get()).toMatchObject({ raised: '1350.000002', withdrawn: '1350.000002', balance: '0' });
  expect(await market.coin.balanceOf(market.treasury)).toBe(10n ** 12n + 1_350_000_002n);

  await until(
    'both withdrawals in the log',
    async () => (await entriesAbout(offer, 'offering.withdrawn')).length === 2,
  );
  expect(await entriesAbout(offer, 'offering.purchased')).toMatchObject([
    { subject: `offering:${id}`, details: { ref: 'bob', cost: '100.000001', transactionHash: bought.hash } },
    { details: { ref: 'alice' } },
  ]);
  expect(await market.entries('drift.')).toEqual([]);
});

test('a tiered offering in the native coin quotes across tiers, and no more than is left', async () => {
  const tiers = [
    { tokens: '10', price: '0.1' },
    { tokens: '5', price: '0.25' },
  ];
  const offer = await market.offer({ kind: 'tiered', paymentToken: undefined, tiers });
  expect(offer.created).toMatchObject({ paymentToken: null, cap: '15', tiers });
  expect(await offer.trade({ buyer: bob, tokens: '11', slippageBps: 1000 })).toMatchObject({
    cost: '1.25',
    minTokens: '11',
    approval: null,
    transaction: { value: parseEther('1.375').toString() },
  });
  expect(await offer.trade({ buyer: alice, payment: '50' })).toMatchObject({ tokens: '4', cost: '1', maxPayment: '1' });
  expect(await offer.get()).toMatchObject({ status: 'sold-out', raised: '2.25', balance: '2.25' });
  expect(await outcome(issuer.request('POST', `${offer.path}/redemption-quotes`, { holder: bob, tokens: '1' }))).toBe(
    '409 offering-does-not-redeem',
  );
});

test('a feed offering redeems what its holder is free to transfer, at a fresh price', async () => {
  const offer = await market.offer({ kind: 'feed', spreadBps: 100 });
  const carol = await market.addBuyer('carol');
  await issuer.settle();
  expect(await offer.trade({ buyer: carol, payment: '1010', slippageBps: 50 })).toMatchObject({
    tokens: '10',
    minTokens: '9.95',
  });
  const refusals = (tokens: string) => offer.refusals({ holder: carol, tokens }, 'redemption-quotes');
  await (await market.feed.report(200e8, 0)).wait();
  expect(await refusals('6')).toEqual(['insufficient-liquidity']);
  await offer.trade({ amount: '1000' }, 'deposit-quotes');
  expect(await offer.trade({ holder: carol, tokens: '6' }, 'redemption-quotes')).toMatchObject({ proceeds: '1188' });
  expect((await offer.get('/redemptions')).items).toMatchObject([{ ref: 'carol', tokens: '6', proceeds: '1188' }]);
  expect(await offer.get()).toMatchObject({ remaining: '996', deposited: '1000', paidOut: '1188', balance: '822' });

  await issuer.api('PUT', `${market.token.path}/freezes/${carol}`, { amount: '1', ...REASON }, WAIT);
  const lockup = { amount: '2', start: '2090-01-01', duration: 86_400, step: 86_400 };
  await issuer.api('POST', `${market.token.path}/holders/carol/lockups`, lockup, WAIT);
  expect([await refusals('2'), await refusals('3'), await refusals('4')]).toEqual([
    [],
    ['lockup'],
    ['frozen', 'lockup'],
  ]);
  await (await market.coin.refuse(carol, true)).wait();
  expect(await refusals('1')).toEqual(['would-revert']);

  await (await market.feed.report(200e8, 1)).wait();
  expect((await offer.post('quotes', { buyer: bob, payment: '1' })).reasons).toEqual([
    { code: 'no-price', message: 'The feed has not reported for more than 1 hour.' },
  ]);
  await (await market.feed.report(100e8, 0)).wait();
  expect(await market.entries('drift.')).toEqual([]);
});

test('canBuyFromOffering binds on chain from the opening, and follows the API and imports', async () => {
  const canBuy = (ref: string, canBuyFromOffering: boolean) =>
    issuer.api('PATCH', `${market.token.path}/holders/${ref}`, { canBuyFromOffering }, WAIT);
  await canBuy('bob', false);
  const offer = await market.offer();
  const buy = (buyer: string) => ({
    from: buyer,
    to: offer.created.address,
    data: offeringAbi.encodeFunctionData('buy', [buyer, 1000, 0, MaxUint256]),
  });
  await reverts(buy(bob), 'cannot-buy');
  expect(await offer.refusals({ buyer: alice, payer: bob, payment: '1' })).toEqual(['payer-refused']);

  expect((await canBuy('bob', true)).operation.status).toBe('confirmed');
  await offer.trade({ buyer: bob, payment: '1' });
  const file = Buffer.from('ref,canBuyFromOffering\nalice,false\n');
  await issuer.api('POST', `/v1/imports/holder-dates?token=${market.token.symbol}`, file);
  expect(await offer.refusals({ buyer: alice, payment: '1' })).toEqual(['cannot-buy']);
  await issuer.settle();
  await reverts(buy(alice), 'cannot-buy');
  await canBuy('alice', true);
});

test('what an operator does by hand is reported, and a lifted stop is put back', async () => {
  const offer = await market.offer();
  const { address } = offer.created;
  const { transaction } = await offer.post('quotes', { buyer: bob, payment: '1' });
  const thief = randomAddress();
  await issuer.api(
    'POST',
    '/v1/registries/local/roles/grant',
    { account: thief, roles: ['OPERATOR_ROLE'], ...REASON },
    WAIT,
  );
  expect((await offer.post('pause')).status).toBe('paused');
  await reverts(transaction, 'offering-paused');

  await market.send({ from: thief, to: address, data: offeringAbi.encodeFunctionData('setPaused', [false]) });
  const data = abis.token.encodeFunctionData('mint', [bob, 1]);
  const { hash } = await market.send({ from: thief, to: market.token.contracts.token, data });
  await until('both to be seen', async () => (await market.entries('drift.')).length === 2);
  await issuer.settle();
  expect(await market.entries('drift.offering-changed')).toMatchObject([{ details: { change: 'unpaused' } }]);
  expect(await market.entries('drift.move-detected')).toMatchObject([{ details: { transactionHash: hash } }]);
  await reverts(transaction, 'offering-paused');
  expect((await offer.post('unpause')).status).toBe('open');
  await offer.trade({ buyer: bob, payment: '1' });
});

test('a mint by another key is drift, even inside the transaction of a purchase', async () => {
  const offer = await market.offer();
  const grant = { account: market.coin.target, roles: ['OPERATOR_ROLE'], ...REASON };
  await issuer.api('POST', '/v1/registries/local/roles/grant', grant, WAIT);
  await market.send((await offer.post('quotes', { buyer: bob, tokens: '2' })).approval);
  const sameMint = abis.token.encodeFunctionData('mint', [bob, parseEther('2')]);
  await (await market.coin.reenter(market.token.contracts.token, sameMint)).wait();
  const { hash } = await offer.trade({ buyer: bob, tokens: '2' });
  const reported = async () =>
    (await market.entries('drift.move-detected')).filter(({ details }) => details.transactionHash === hash);
  await until('the mint to be seen', async () => (await reported()).length > 0);
  expect(await reported()).toMatchObject([{ details: { kind: 'mint', receiver: bob } }]);
  await offer.post('close');
});

test('a quote shows a payment token that takes a fee, once it may take the money', async () => {
  const coin = await deployCoin(await issuer.sandbox.impersonate(market.treasury));
  await (await coin.mint(bob, 10n ** 9n)).wait();
  await (await coin.setFee(30)).wait();
  const offer = await market.offer({ paymentToken: coin.target });
  await market.send((await offer.post('quotes', { buyer: bob, payment: '100' })).approval);
  expect((await offer.post('quotes', { buyer: bob, payment: '100' })).reasons).toEqual([
    { code: 'would-revert', message: expect.stringContaining('InexactPayment') },
  ]);
});

test('an offering that has ended closes by itself', async () => {
  const offer = await market.offer({ end: '2020-01-01' });
  expect(offer.created.warnings).toEqual([{ path: 'end', message: 'is in the past, so nobody can buy' }]);
  await until('its closing', async () => (await offer.get()).status === 'closed');
  expect(await entriesAbout(offer, 'offering.closed')).toMatchObject([{ details: { cause: 'ended' } }]);
});

test('bad terms are named, and store nothing', async () => {
  const { items: before } = await issuer.api('GET', offerings);
  const faultsOf = async (terms: object) => {
    const { body } = await issuer.request('POST', offerings, market.terms(terms));
    return body.errors.map(({ path, message }) => `${path} ${message}`);
  };
  const PRICE = 'must be above zero and below 10^18, with at most 18 decimals';
  const token = market.token.contracts.token;
  const cases: [object, string[]][] = [
    [
      { kind: 'tiered', price: '1' },
      ['price must be left out of a tiered offering', 'tiers is required for a tiered offering'],
    ],
    [{ kind: 'auction' }, ['kind must be one of capped, tiered, feed']],
    [{ start: '2099-01-01' }, ['end must be after the start']],
    [
      { cap: '0', price: '0', minInvestment: '0.0000001' },
      ['minInvestment has 7 decimals, and the token has 6', 'cap must be above zero', `price ${PRICE}`],
    ],
    [{ kind: 'tiered', tiers: [{ tokens: '1', price: `1${'0'.repeat(18)}` }] }, [`tiers[0].price ${PRICE}`]],
    [
      { kind: 'tiered', tiers: Array(2).fill({ tokens: '9'.repeat(30), price: '1' }) },
      ['tiers add up to more than a token can have'],
    ],
    [{ paymentToken: bob }, ['paymentToken has no contract on this network']],
    [{ paymentToken: market.feed.target }, ['paymentToken is not an ERC-20: it does not answer balanceOf()']],
    [{ paymentToken: token }, ['paymentToken is the token that is sold']],
    [{ treasury: token }, ['treasury is a token or the feed, which could never pass the money on']],
    [
      { kind: 'feed', feed: market.coin.target },
      ['feed does not answer decimals() and latestRoundData() on this network'],
    ],
  ];
  for (const [terms, faults] of cases) expect(await faultsOf(terms)).toEqual(faults);
  expect((await issuer.api('GET', offerings)).items).toEqual(before);

  const path = `${offerings}/${before[0].id}`;
  for (const amounts of [{}, { payment: '1', tokens: '1' }, { payment: '0' }, { tokens: '9'.repeat(31) }]) {
    expect(await outcome(issuer.request('POST', `${path}/quotes`, { buyer: bob, ...amounts }))).toBe(
      '400 invalid-input',
    );
  }
  expect(await outcome(issuer.request('GET', `${offerings}/1`))).toBe('404 offering-not-found');
  const other = await newIssuer();
  const own = await other.api('POST', '/v1/tokens', { symbol: market.token.symbol, name: 'Namesake', decimals: 0 });
  expect([own.symbol, await outcome(other.request('GET', path))]).toEqual([
    market.token.symbol,
    '404 offering-not-found',
  ]);
});

test('a treasury that is blocked gives way to another, which gets the money', async () => {
  const [old, next] = [randomAddress(), randomAddress()];
  const offer = await market.offer({ treasury: old });
  await offer.trade({ buyer: alice, payment: '25' });
  await offer.post('close');
  await issuer.api('POST', `/v1/wallets/${old}/block`, REASON, WAIT);
  const name = (treasury: string) => issuer.request('PUT', `${offer.path}/treasury`, { treasury, ...REASON }, WAIT);
  expect([
    await outcome(issuer.request('POST', offerings, market.terms({ treasury: old }))),
    await outcome(issuer.request('POST', `${offer.path}/withdrawals`, {})),
    await outcome(name(old)),
    await outcome(name(offer.created.address)),
  ]).toEqual(['422 treasury-blocked', '422 treasury-blocked', '422 treasury-blocked', '400 invalid-input']);

  for (const [answer, treasury] of Object.entries({ refuse: old, accept: next })) {
    const { body } = await name(next);
    expect(body).toMatchObject({ treasury: old, treasuryNotice: { successor: next } });
    await market.send(body.treasuryNotice[answer]);
    await issuer.settle();
    expect(await offer.get()).toMatchObject({ treasury, treasuryNotice: null });
  }
  await offer.post('withdrawals', {});
  expect((await offer.get('/withdrawals')).items).toMatchObject([{ amount: '25', treasury: next }]);
  expect(await market.coin.balanceOf(next)).toBe(25_000_000n);
  expect(await entriesAbout(offer, 'drift.')).toEqual([]);
});

test('a cost beyond any balance is quoted, whatever the slippage', async () => {
  const own = await newIssuer();
  const token = await own.createToken({ decimals: 0 });
  await own.activate(token);
  const [buyer, tokens] = [await own.addInvestor('whale'), `1${'0'.repeat(47)}`];
  const terms = market.terms({ paymentToken: undefined, cap: tokens, price: '9'.repeat(18) });
  const { id } = await own.api('POST', `${token.path}/offerings`, terms, WAIT);
  expect(
    await own.api('POST', `${token.path}/offerings/${id}/quotes`, { buyer, tokens, slippageBps: 1 }),
  ).toMatchObject({
    funded: false,
    transaction: { value: MaxUint256.toString() },
  });
});

test('an attached token has no offerings', async () => {
  const attach = { standard: 'erc20', address: market.coin.target };
  const other = await newIssuer();
  await other.api('POST', '/v1/tokens', { symbol: 'OUTSIDE', name: 'Outside', attach });
  expect(await outcome(other.request('POST', '/v1/tokens/OUTSIDE/offerings', market.terms()))).toBe(
    '422 offering-not-supported',
  );
});

test('under four eyes, opening, withdrawing and unpausing wait, and stopping does not', async () => {
  const [ann, ben] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['compliance'])];
  await ann.api('PATCH', '/v1/four-eyes', { enabled: true, mintsAbove: '999' });
  const approved = async (path: string, body: object, needs: string[]) => {
    const { proposal } = await ann.api('POST', path, body);
    expect(proposal.needs.map(({ action }) => action)).toEqual(needs);
    return (await ben.api('POST', `/v1/proposals/${proposal.id}/approve`, REASON, WAIT)).result;
  };
  const offer = new Offer(market, await approved(offerings, market.terms(), ['offering', 'mint']));
  await approved(`${offer.path}/withdrawals`, {}, ['offering']);
  const { proposal } = await ann.api('PUT', `${offer.path}/treasury`, { treasury: alice, ...REASON });
  expect(proposal.needs).toMatchObject([{ action: 'control' }]);
  expect((await offer.post('pause')).status).toBe('paused');
  await approved(`${offer.path}/unpause`, REASON, ['unpause']);
  expect((await offer.get()).status).toBe('open');
  expect((await offer.post('close')).status).toBe('closed');
});

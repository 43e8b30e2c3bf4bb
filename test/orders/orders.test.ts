import { administratorOf, outcome, REASON, WAIT } from '../access/people';
import { randomAddress } from '../support/chain';
import { deployCoin } from '../support/coins';
import { newIssuer } from '../support/issuer';
import { Desk, LOOPBACK, messageFor, tokens } from './desk';

let desk: Desk;

beforeAll(async () => {
  desk = await Desk.open(undefined, [{ module: 'max-balance', params: { max: '100' } }]);
});

const balanceOf = (wallet: string) => desk.contract.balanceOf(wallet);
const orderPath = ({ id }) => `${desk.token.path}/orders/${id}`;

async function newOrder(terms = {}, at = desk) {
  const { ref } = await at.investor();
  return at.order(ref, terms);
}

describe('an order', () => {
  const create = (terms: object) =>
    desk.issuer.request('POST', `${desk.token.path}/orders`, { amount: '10', price: '1', currency: 'EUR', ...terms });

  it('is minted once for a payment that arrives three times, like any mint', async () => {
    const order = await newOrder();
    expect(order).toMatchObject({ status: 'awaiting-payment', total: '125', price: '12.5', warnings: [] });
    const typed = `Invoice 7/${order.reference.toLowerCase().replace(/.{4}/g, '$& ')}thanks`;
    const message = { ...messageFor(order), amount: '125.00', reference: typed, payerName: 'Erika Mustermann' };
    const answers = await Promise.all([desk.post(message), desk.post(message)]);
    answers.push(await desk.post(JSON.stringify({ ...message, amount: '125' }, null, 2)));
    expect(answers.map(({ body }) => body.repeated).sort()).toEqual([false, true, true]);

    const { minted, payments } = await desk.reaches(orderPath(order), 'minted');
    expect([minted, payments.length, await balanceOf(order.wallet)]).toEqual(['10', 1, tokens(10)]);
    const operation = await desk.issuer.api('GET', `/v1/operations/${payments[0].operationId}`);
    expect(operation).toMatchObject({ action: 'mint.requested', status: 'confirmed' });
    expect(await desk.audited('mint.requested', order)).toMatchObject([
      { details: { to: order.wallet, amount: '10' } },
    ]);
    expect((await desk.payment(payments[0], 'minted')).payer.name).toBe('Erika Mustermann');
    const log = JSON.stringify(await desk.issuer.api('GET', '/v1/audit?limit=1000')) + desk.issuer.sandbox.log('api');
    expect(log).not.toMatch(/Mustermann|Invoice 7/);
    expect(await outcome(desk.issuer.request('POST', `${orderPath(order)}/cancel`, REASON))).toBe('409 wrong-status');
    const found = await desk.issuer.api(
      'GET',
      `${desk.token.path}/orders?status=minted&ref=${order.ref}&reference=${encodeURIComponent(typed)}`,
    );
    expect(found.items).toMatchObject([{ id: order.id }]);
  });

  it('is refused with every reason of the policy and of canBuyFromOffering', async () => {
    const { ref, wallet } = await desk.investor();
    await desk.issuer.api('PUT', `${desk.token.path}/holders/${ref}`, { canBuyFromOffering: false });
    const { status, body } = await create({ wallet, amount: '101' });
    expect([status, body.reasons.map(({ code }) => code)]).toEqual([422, ['max-balance', 'cannot-buy']]);
    expect((await create({ wallet: randomAddress() })).body.reasons[0].code).toBe('not-eligible');
  });

  it('names what is wrong with its terms, and warns of an expiry in the past', async () => {
    const { ref } = await desk.investor();
    const faults = async (terms: object) => (await create(terms)).body.errors.map(({ path }) => path);
    expect(await faults({ price: '0', currency: 'XYZ' })).toEqual(['price', 'currency', 'ref']);
    expect(await faults({ ref, amount: '0' })).toEqual(['amount']);
    expect(await faults({ ref, price: '9'.repeat(30) })).toEqual(['price']);
    expect(await faults({ ref, wallet: desk.vault })).toEqual(['wallet']);
    expect((await create({ ref, expiresAt: '2020-01-01' })).body).toMatchObject({
      status: 'expired',
      warnings: [{ path: 'expiresAt' }],
    });
  });

  it('is refused, like a broker and a redemption wallet, for a token that is only watched', async () => {
    const { issuer } = desk;
    const coin = await deployCoin(await issuer.sandbox.impersonate(randomAddress()));
    await issuer.api('POST', '/v1/tokens', {
      symbol: 'SEEN',
      name: 'Seen',
      attach: { standard: 'erc20', address: coin.target },
    });
    const answers = [
      issuer.request('POST', '/v1/tokens/SEEN/orders', { ref: 'vault', amount: '1', price: '1', currency: 'EUR' }),
      issuer.request('PUT', '/v1/tokens/SEEN/broker-asset', { underlying: 'S', network: 'base' }),
      issuer.request('PUT', '/v1/tokens/SEEN/redemption-wallet', { wallet: desk.vault }),
    ];
    expect(await Promise.all(answers.map(outcome))).toEqual(Array(3).fill('422 control-not-supported'));
  });
});

describe('the queue', () => {
  it('takes every payment that does not fit, with its cause', async () => {
    const [cancelled, other, barred, blocked] = [
      await newOrder(),
      await newOrder(),
      await newOrder(),
      await newOrder(),
    ];
    await desk.issuer.api('POST', `${orderPath(cancelled)}/cancel`, REASON);
    await desk.issuer.api('PUT', `${desk.token.path}/holders/${barred.ref}`, { canBuyFromOffering: false });
    await desk.block(blocked.ref);
    const cases: [order: object, fields: object, cause: string][] = [
      [await newOrder(), { amount: '124.99' }, 'wrong-amount'],
      [await newOrder(), { amount: '125.001' }, 'wrong-amount'],
      [await newOrder(), { currency: 'USD' }, 'wrong-currency'],
      [other, { reference: 'for the shares' }, 'unknown-reference'],
      [other, { reference: `${other.reference} ${cancelled.reference}` }, 'several-references'],
      [await newOrder(), { amount: 125 }, 'unreadable'],
      [await newOrder(), { amount: '-125' }, 'unreadable'],
      [await newOrder(), { type: 'reversal' }, 'unreadable'],
      [await newOrder({ expiresAt: '2020-01-01' }), {}, 'order-expired'],
      [cancelled, {}, 'order-cancelled'],
      [barred, {}, 'transfer-refused'],
      [blocked, {}, 'transfer-refused'],
    ];
    for (const [order, fields, cause] of cases) {
      expect([fields, await desk.pay(order, fields)]).toMatchObject([fields, { status: 'queued', cause }]);
      expect(await desk.audited('mint.requested', order)).toEqual([]);
    }
    const { body } = await desk.post('\u0000 no JSON');
    expect(await desk.payment(body, 'queued')).toMatchObject({ amount: null, payer: { message: '\ufffd no JSON' } });
    expect((await desk.issuer.api('GET', '/v1/payments/totals')).unreadable).toBe(3);
  });

  it('shows a second payment, and another body under a known id, and mints for neither', async () => {
    const order = await newOrder();
    const message = messageFor(order);
    await desk.post(message);
    const [second, twin] = [await desk.pay(order), await desk.pay(order, { id: message.id, amount: '126' })];
    expect([second.cause, twin.cause]).toEqual(['second-payment', 'id-reused']);
    expect(await outcome(desk.decide(second, 'mint'))).toBe('409 amount-needed');
    expect(await outcome(desk.decide(second, 'dismiss'))).toBe('409 payment-is-for-an-order');
    expect((await desk.decide(second, 'refund')).body).toMatchObject({ status: 'refunded', refunded: '125' });
    expect((await desk.decide(twin, 'dismiss')).body.status).toBe('dismissed');
    expect(await outcome(desk.decide(second, 'mint', { amount: '1' }))).toBe('409 wrong-status');
    expect(await desk.audited('mint.requested', order)).toHaveLength(1);
  });

  it('mints once for two people who assign a payment at the same time', async () => {
    const [order, dearer] = [await newOrder(), await newOrder({ price: '13' })];
    const payment = await desk.pay(order, { reference: '' });
    expect((await desk.decide(payment, 'assign', { order: dearer.id })).body.cause.code).toBe('wrong-amount');
    const answers = await Promise.all([1, 2].map(() => desk.decide(payment, 'assign', { order: order.id })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(answers.find(({ ok }) => ok)?.body).toMatchObject({ status: 'minted', mint: { amount: '10' } });
    expect(await balanceOf(order.wallet)).toBe(tokens(10));
    expect((await desk.issuer.api('GET', orderPath(dearer))).status).toBe('awaiting-payment');
  });

  it('mints for an overpayment once the excess is refunded, and for an underpayment what it is told', async () => {
    const [over, under] = [await newOrder(), await newOrder()];
    const [more, less] = [await desk.pay(over, { amount: '130' }), await desk.pay(under, { amount: '100' })];
    expect(await outcome(desk.decide(more, 'refund', { amount: '130.01' }))).toBe('400 invalid-input');
    for (const amount of ['5', '5.00']) expect((await desk.decide(more, 'refund', { amount })).body.refunded).toBe('5');
    await desk.decide(more, 'mint');
    await desk.decide(less, 'mint', { amount: '8' });
    expect([await balanceOf(over.wallet), await balanceOf(under.wallet)]).toEqual([tokens(10), tokens(8)]);
  });

  it('mints after all only under the policy, and only to a wallet of the buyer', async () => {
    const order = await newOrder();
    const replacement = randomAddress();
    await desk.issuer.api('POST', `/v1/investors/${order.ref}/recoveries`, {
      lost: order.wallet,
      replacement,
      ...REASON,
    });
    const payment = await desk.pay(order);
    const refusal = async (body: object) => (await desk.decide(payment, 'mint', body)).body.reasons[0].code;
    expect(await refusal({})).toBe('blocked');
    expect(await refusal({ wallet: desk.vault })).toBe('wallet-not-linked');
    expect(await refusal({ wallet: replacement, amount: '101' })).toBe('max-balance');
    await desk.decide(payment, 'mint', { wallet: replacement });
    expect(await balanceOf(replacement)).toBe(tokens(10));
  });

  it('is closed to another issuer, whose orders it does not match', async () => {
    const order = await newOrder();
    const other = Object.assign(new Desk(), { issuer: await newIssuer() });
    other.bank = await other.issuer.api('PUT', '/v1/bank', LOOPBACK);
    const payment = await other.pay(order);
    expect(payment.cause).toBe('unknown-reference');
    expect(await outcome(other.decide(payment, 'assign', { order: order.id }))).toBe('404 order-not-found');
    expect(await outcome(desk.decide(payment, 'refund'))).toBe('404 payment-not-found');
    expect(await outcome(desk.post(messageFor(order), { secret: other.bank.secret }))).toBe('401 bad-signature');
  });
});

describe("the bank's webhook", () => {
  const message = { id: 'x', amount: '1', currency: 'EUR' };
  const seconds = (offset: number) => ({ at: new Date(Date.now() + offset * 1000) });

  it('stores nothing that is forged, stale, too large or from elsewhere, and shows its secret once', async () => {
    const own = Object.assign(new Desk(), { issuer: await newIssuer() });
    const { issuer } = own;
    own.bank = await issuer.api('PUT', '/v1/bank', LOOPBACK);
    for (const headers of [{ 'webhook-signature': '' }, { 'webhook-id': 'other' }, { 'webhook-timestamp': '1' }]) {
      expect(await outcome(own.post(message, { headers }))).toBe('401 bad-signature');
    }
    for (const offset of [-302, 330])
      expect(await outcome(own.post(message, seconds(offset)))).toBe('401 stale-timestamp');
    expect(await outcome(own.post('x'.repeat(16_385)))).toBe('413 too-large');
    expect(await outcome(issuer.request('PUT', '/v1/bank', { cidrs: [] }))).toBe('400 invalid-input');
    expect(await issuer.api('PUT', '/v1/bank', { cidrs: ['203.0.113.0/24'] })).not.toHaveProperty('secret');
    expect(await outcome(own.post(message, { headers: { 'x-forwarded-for': '203.0.113.7' } }))).toBe(
      '403 address-not-allowed',
    );
    expect((await issuer.api('GET', '/v1/payments')).items).toEqual([]);
    const shown = [await issuer.api('GET', '/v1/bank'), await issuer.api('GET', '/v1/audit')];
    expect(JSON.stringify(shown)).not.toContain('whsec_');

    await issuer.api('PUT', '/v1/bank', LOOPBACK);
    const { secret } = await issuer.api('POST', '/v1/bank/rotate-secret', {});
    expect([await outcome(own.post(message, seconds(-270))), await outcome(own.post(message, { secret }))]).toEqual([
      '200',
      '200',
    ]);
    await issuer.api('POST', '/v1/bank/rotate-secret', { overlapSeconds: 0 });
    expect(await outcome(own.post(message, { secret }))).toBe('401 bad-signature');
  });
});

describe('with an issuer of its own', () => {
  let own: Desk;
  beforeAll(async () => void (own = await Desk.open()));

  it('erases a payer with the investor, or on request, but not while money waits', async () => {
    const { ref } = await own.investor({ name: 'Erika Mustermann' });
    const order = await own.order(ref);
    const payments = [
      await own.pay(order, { amount: '1', payerName: 'Her Bank', payerAccount: 'DE02' }),
      await own.pay(order, { reference: '', payerName: 'ERIKA MUSTERMANN', payerAccount: 'DE02' }),
      await own.pay(order, { reference: '', payerName: 'A Stranger' }),
    ];
    const erasePayer = () => outcome(own.issuer.request('POST', `/v1/payments/${payments[2].id}/erase-payer`));
    expect(await erasePayer()).toBe('409 wrong-status');
    expect((await own.issuer.api('GET', `/v1/investors/${ref}/erasure`)).obstacles).toContainEqual({
      code: 'work-under-way',
      message: `The payment ${payments[0].id} is not finished.`,
    });
    await own.decide(payments[0], 'refund');
    const { obstacles } = await own.issuer.api('GET', `/v1/investors/${ref}/erasure`);
    expect(obstacles.filter(({ message }) => message.startsWith('The payment'))).toEqual([
      { code: 'work-under-way', message: `The payment ${payments[1].id} names the investor, and is not finished.` },
    ]);
    for (const payment of payments.slice(1)) await own.decide(payment, 'refund');
    expect(await erasePayer()).toBe('409 not-erasable');

    await own.issuer.api('PUT', '/v1/retention', { days: 0 });
    await own.issuer.settle();
    await own.issuer.api('POST', `/v1/investors/${ref}/erasure`, {});
    const payers = async () => (await own.issuer.api('GET', '/v1/payments')).items.map(({ payer }) => payer?.name);
    expect(await payers()).toEqual(['A Stranger', undefined, undefined]);
    expect(await erasePayer()).toBe('200');
    expect(await payers()).toEqual([undefined, undefined, undefined]);
  });

  it('keeps the money of a suspended issuer in view, and mints nothing', async () => {
    const order = await newOrder({}, own);
    const administrator = administratorOf(own.issuer);
    await administrator.api('POST', `/v1/issuers/${own.issuer.id}/suspend`, REASON);
    const receipt = await own.pay(order);
    await administrator.api('POST', `/v1/issuers/${own.issuer.id}/resume`, REASON);
    expect(receipt).toMatchObject({ status: 'queued', cause: 'issuer-suspended' });
  });

  it('counts paid orders towards the limit of four eyes, and wants two people above it', async () => {
    const [proposer, approver] = await own.fourEyes({ mintsAbove: '15' });
    const [first, second, third] = [
      await newOrder({}, own),
      await newOrder({}, own),
      await newOrder({ amount: '5' }, own),
    ];
    expect((await own.pay(first)).cause).toBeNull();
    const held = await own.pay(second);
    expect(held).toMatchObject({ status: 'queued', cause: 'approval-needed' });
    expect((await own.pay(third)).cause).toBeNull();

    const assigned = await proposer.request('POST', `/v1/payments/${held.id}/assign`, { ...REASON, order: second.id });
    const { status, body } = await proposer.request('POST', `/v1/payments/${held.id}/mint`, REASON);
    expect([assigned.status, status, (await own.payment(held, 'queued')).mint]).toEqual([202, 202, null]);
    await approver.api('POST', `/v1/proposals/${body.proposal.id}/approve`, {}, WAIT);
    expect(await outcome(approver.request('POST', `/v1/proposals/${assigned.body.proposal.id}/approve`, {}))).toBe(
      '409 wrong-status',
    );
    expect(await own.contract.balanceOf(second.wallet)).toBe(tokens(10));
  });
});

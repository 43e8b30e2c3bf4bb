import { parseUnits } from 'ethers';
import fc from 'fast-check';
import { until } from '../../apps/cli/src/sandbox/wait';
import type { Json } from '../support/client';
import { Desk, messageFor, tokens } from './desk';

const CAP = 60;
const cents = (money: string) => parseUnits(money, 2);
const sum = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);

const story = fc.record({
  amount: fc.integer({ min: 1, max: 12 }),
  fate: fc.constantFrom('stays', 'stays', 'stays', 'blocked', 'lapsed', 'barred'),
  payments: fc.array(
    fc.record({
      fault: fc.constantFrom({}, {}, {}, { amount: '7.77' }, { currency: 'USD' }, { reference: 'shares' }),
      decision: fc.constantFrom('mint', 'assign', 'refund', 'none'),
    }),
    { minLength: 1, maxLength: 2 },
  ),
});

test('nobody who is refused gets tokens, and all money is minted for, refunded or queued', async () => {
  const desk = await Desk.open(undefined, [{ module: 'supply-cap', params: { max: String(CAP) } }]);
  const { issuer, token } = desk;
  const befall = {
    stays: async () => undefined,
    blocked: (ref: string) => desk.block(ref),
    lapsed: (ref: string) => issuer.api('PATCH', `/v1/investors/${ref}`, { kycLevel: 0 }),
    barred: (ref: string) => issuer.api('PUT', `${token.path}/holders/${ref}`, { canBuyFromOffering: false }),
  };
  const stories = await Promise.all(
    fc.sample(story, { seed: 10, numRuns: 24 }).map(async (told) => {
      const order = await desk.order((await desk.investor()).ref, { amount: String(told.amount) });
      await befall[told.fate](order.ref);
      return { ...told, order };
    }),
  );

  const sent: Json[] = [];
  await Promise.all(
    stories.flatMap(({ order, payments }) =>
      payments.map(async ({ fault, decision }) => {
        const message = { ...messageFor(order), ...fault };
        sent.push(message);
        const [{ body: payment }] = await Promise.all([desk.post(message), desk.post(message)]);
        if (decision === 'none') return;
        const body = { mint: { order: order.id, amount: '1' }, assign: { order: order.id }, refund: {} }[decision];
        for (const { status } of await Promise.all([1, 2].map(() => desk.decide(payment, decision, body)))) {
          expect([200, 409, 422]).toContain(status);
        }
      }),
    ),
  );
  const payments = await until('every mint to end', async () => {
    const { items } = await issuer.api('GET', '/v1/payments');
    return items.every(({ status }) => ['minted', 'queued', 'refunded'].includes(status)) && items;
  });

  expect(payments.map(({ bankId }) => bankId).sort()).toEqual(sent.map(({ id }) => id).sort());
  expect(new Set(payments.map(({ status }) => status)).size).toBe(3);
  const { currencies } = await issuer.api('GET', '/v1/payments/totals');
  expect(currencies.map(({ currency }) => currency)).toEqual(['EUR', 'USD']);
  for (const { currency, received, minted, refunded, queued } of currencies) {
    const paid = sum(sent.filter((message) => message.currency === currency).map(({ amount }) => cents(amount)));
    expect([cents(received), sum([minted, refunded, queued].map(cents))]).toEqual([paid, paid]);
  }
  for (const { order, fate } of stories) {
    const bought = sum(
      payments.filter(({ orderId, mint }) => orderId === order.id && mint).map(({ mint }) => tokens(mint.amount)),
    );
    expect([fate, await desk.contract.balanceOf(order.wallet)]).toEqual([fate, fate === 'stays' ? bought : 0n]);
  }
  expect(await desk.contract.totalSupply()).toBeLessThanOrEqual(tokens(CAP));
});

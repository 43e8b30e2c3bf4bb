import { abis, offeringAbi } from '@gatehouse/chain';
import { MaxUint256 } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { REASON, WAIT } from '../access/people';
import { Receiver } from '../operations/receiver';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { Sandbox } from '../support/sandbox';
import { Market, Offer } from './market';

const LONG = 600_000;
let sandbox: Sandbox;

beforeAll(async () => {
  const env = { GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.0/8', GATEHOUSE_TICKER_RESERVATION_DAYS: '2' };
  sandbox = await Sandbox.start({ env });
}, LONG);
afterAll(async () => {
  await Receiver.stopAll();
  await sandbox?.stop();
});

const ended = ({ issuer }: Market, { operation }: Json) =>
  until('the operation to end', async () => {
    const { status } = await issuer.api('GET', `/v1/operations/${operation.id}`);
    return ['confirmed', 'failed'].includes(status) && status;
  });

/** Stops the worker dead, does something meanwhile, and waits for the next worker. */
async function withWorkerKilled(meanwhile: () => Promise<unknown>) {
  const { worker } = sandbox.info.pids;
  process.kill(worker, 'SIGKILL');
  await meanwhile();
  await until('another worker', () => sandbox.info.pids.worker !== worker);
}

test(
  'with every message sent twice and the worker killed at each step, each thing happens once',
  async () => {
    const market = await new Market().open(sandbox);
    const { issuer, bob, treasury } = market;
    const receiver = await Receiver.of(issuer, ['offering.*']);
    const pooled = async () => Number((await sandbox.rpc('txpool_status')).pending) > 0;

    /** Each of the worker's transactions is mined while the worker that sent it is dead, and is then sent again. */
    async function write(method: string, path: string, body: object) {
      await sandbox.rpc('evm_setAutomine', false);
      const options = method === 'POST' ? { headers: { 'idempotency-key': randomAddress() } } : {};
      const [answer, repeat] = [
        await issuer.api(method, path, body, options),
        await issuer.api(method, path, body, options),
      ];
      expect(repeat.operation?.id).toBe(method === 'POST' ? answer.operation.id : undefined);
      const isConfirmed = async () =>
        (await issuer.api('GET', `/v1/operations/${answer.operation.id}`)).status === 'confirmed';
      let transactions = 0;
      while (
        (await until('a transaction or the end', async () => ((await pooled()) && 'sent') || isConfirmed())) === 'sent'
      ) {
        transactions++;
        await withWorkerKilled(async () => {
          await sandbox.rpc('evm_mine');
          const [hash] = (await sandbox.provider.getBlock('latest'))!.transactions;
          const signed = await sandbox.rpc('eth_getRawTransactionByHash', hash);
          await expect(sandbox.rpc('eth_sendRawTransaction', signed)).rejects.toThrow();
        });
      }
      await sandbox.rpc('evm_setAutomine', true);
      return { ...answer, transactions };
    }

    await issuer.api('PATCH', `${market.token.path}/holders/bob`, { canBuyFromOffering: false });
    const offer = new Offer(
      market,
      await write('POST', `${market.token.path}/offerings`, market.terms({ kind: 'feed' })),
    );
    // The contract, the bar, and two roles.
    expect(offer.created.transactions).toBe(4);
    await write('PATCH', `${market.token.path}/holders/bob`, { canBuyFromOffering: true });

    for (const [route, question] of [
      ['quotes', { buyer: bob, payment: '1000' }],
      ['redemption-quotes', { holder: bob, tokens: '2.5' }],
    ] as const) {
      const { approval, transaction } = await offer.post(route, question);
      if (approval) await market.send(approval);
      await withWorkerKilled(() => market.send(transaction));
      await issuer.settle();
    }
    const withdrawal = await write('POST', `${offer.path}/withdrawals`, { amount: '300' });
    // The contract itself remembers the step, even under a new nonce.
    const [{ hash }] = (await issuer.api('GET', `/v1/operations/${withdrawal.operation.id}`)).transactions;
    const { to, data } = (await sandbox.provider.getTransaction(hash))!;
    const account = randomAddress();
    await issuer.api(
      'POST',
      '/v1/registries/local/roles/grant',
      { account, roles: ['OPERATOR_ROLE'], ...REASON },
      WAIT,
    );
    await market.send({ from: account, to, data });
    await write('POST', `${offer.path}/close`, REASON);

    expect((await issuer.api('GET', `${market.token.path}/offerings`)).items).toHaveLength(1);
    const view = await offer.get();
    expect(view).toMatchObject({
      status: 'closed',
      sold: '10',
      redeemed: '2.5',
      raised: '1000',
      paidOut: '250',
      withdrawn: '300',
      balance: '450',
    });
    expect(await market.coin.balanceOf(treasury)).toBe(10n ** 12n + 300_000_000n);
    expect(await market.rolesOf(view.address)).toEqual([]);
    const { items: moves } = await issuer.api('GET', `${market.token.path}/transfers`);
    expect(moves.map(({ kind, amount }) => `${kind} ${amount}`)).toEqual(['mint 10', 'burn 2.5']);
    const story = [
      'created',
      'mints-authorised',
      'purchased',
      'redeemed',
      'withdrawal-requested',
      'withdrawn',
      'closed',
    ]
      .map((verb) => `offering.${verb}`)
      .sort();
    await until('every event', () => new Set(receiver.types).size === story.length);
    const events = new Map(receiver.received.map(({ event }) => [event.id, event.type]));
    expect([...events.values()].sort()).toEqual(story);
    expect((await market.entries('offering.')).map(({ action }) => action).sort()).toEqual(story);
    expect(await market.entries('drift.')).toEqual([]);
  },
  LONG,
);

test(
  'a purchase that a reorg takes away leaves the list and is retracted, and a reindex tells nothing twice',
  async () => {
    const market = await new Market().open(sandbox);
    const offer = await market.offer();
    const told = (count: number) =>
      until('the purchases to be audited', async () => (await market.entries('offering.purchased')).length === count);
    await offer.trade({ buyer: market.alice, payment: '25' });
    await offer.trade({ buyer: market.bob, payment: '50' });
    await told(2);
    const [, { block }] = (await offer.get('/purchases')).items;

    await sandbox.rpc('anvil_reorg', (await sandbox.provider.getBlockNumber()) - block + 1, []);
    await until('the retraction', async () => (await market.entries('offering.reorganised')).length > 0);
    expect(await market.entries('offering.reorganised')).toMatchObject([{ details: { fromBlock: block } }]);
    expect((await offer.get('/purchases')).items).toMatchObject([{ ref: 'alice' }]);
    expect(await offer.get()).toMatchObject({ sold: '2', raised: '25', balance: '25' });
    await offer.trade({ buyer: market.bob, payment: '12.5' });
    await told(3);

    const before = await offer.get('/purchases');
    await sandbox.sql(`insert into reindex_request select network, id from token where symbol = $1`, [
      market.token.symbol,
    ]);
    await until('the request to be taken', async () => (await sandbox.sql('select from reindex_request')).length === 0);
    await market.issuer.settle();
    expect(await offer.get('/purchases')).toEqual(before);
    await offer.trade({ buyer: market.bob, payment: '1' });
    await told(4);
    expect(await market.entries('drift.')).toEqual([]);
  },
  LONG,
);

test(
  'an owner of the issuer’s own signs the role, and a grant that comes after cancelling is of no use',
  async () => {
    const market = await new Market().open(sandbox);
    const { issuer } = market;
    const [owner, registry] = [randomAddress(), market.token.contracts.identityRegistry];
    const awaiting = ({ operation }: Json) =>
      until('a signature to be asked for', async () => {
        const { status } = await issuer.api('GET', `/v1/operations/${operation.id}`);
        return status === 'awaiting-signature' && issuer.api('GET', `/v1/operations/${operation.id}/safe-batch`);
      });
    const handOver = await issuer.api('POST', '/v1/registries/local/hand-over', { owner, ...REASON });
    await awaiting(handOver);
    await sandbox.rpc('evm_increaseTime', 2);
    await sandbox.rpc('evm_mine');
    await market.send({
      from: owner,
      to: registry,
      data: abis.registry.encodeFunctionData('acceptDefaultAdminTransfer'),
    });
    await ended(market, handOver);

    const propose = async () => {
      const offer = new Offer(market, await issuer.api('POST', `${market.token.path}/offerings`, market.terms()));
      const [{ to, data }] = (await awaiting(offer.created)).transactions;
      return { offer, sign: () => market.send({ from: owner, to, data }) };
    };
    const signed = await propose();
    expect((await signed.offer.get()).status).toBe('pending');
    expect(await signed.offer.refusals({ buyer: market.bob, payment: '1' })).toEqual(['offering-unauthorised']);
    await signed.sign();
    expect(await ended(market, signed.offer.created)).toBe('confirmed');
    await signed.offer.trade({ buyer: market.bob, payment: '1' });
    const { address } = await signed.offer.post('close');
    expect(await market.rolesOf(address)).toEqual([]);
    expect(await market.entries('drift.')).toEqual([]);

    const cancelled = await propose();
    await issuer.api('POST', `/v1/operations/${cancelled.offer.created.operation.id}/cancel`, REASON);
    expect(await ended(market, cancelled.offer.created)).toBe('failed');
    await until('its closing', async () => (await cancelled.offer.get()).status === 'closed');
    await issuer.settle();
    await cancelled.sign();
    const data = offeringAbi.encodeFunctionData('buy', [market.bob, 1000, 0, MaxUint256]);
    await expect(
      sandbox.provider.call({ from: market.bob, to: (await cancelled.offer.get()).address, data }),
    ).rejects.toMatchObject({
      data: offeringAbi.encodeErrorResult('OfferingRefused', ['offering-closed']),
    });
    await until('the role to show as drift', async () => (await market.entries('drift.detected')).length === 1);
  },
  LONG,
);

test('a setting says how long a ticker is reserved', async () => {
  const { reservedAt, expiresAt } = await sandbox.api('POST', '/v1/ticker-reservations', { symbol: 'SOON' });
  expect(Date.parse(expiresAt) - Date.parse(reservedAt)).toBe(2 * 86_400_000);
});

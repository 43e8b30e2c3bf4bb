import { until } from '../../apps/cli/src/sandbox/wait';
import { outcome } from '../access/people';
import { tokens } from '../orders/desk';
import type { Sandbox } from '../support/sandbox';
import { Floor } from './floor';

export function brokerRedemptionTests(sandbox: () => Sandbox) {
  let floor: Floor;

  beforeAll(async () => void (floor = await Floor.open(sandbox())));
  afterEach(() => Object.assign(floor.alpaca, { redeems: 'completed', tamper: undefined }));

  it('burns only once the broker has completed it, and leaves the dust to be returned', async () => {
    const { desk, alpaca } = floor;
    const client = await floor.client('10');
    alpaca.redeems = 'pending';
    const transaction = await desk.send(client.wallet, '2.1234567891');
    const redemption = await desk.redemption(transaction, 'awaiting-broker');
    expect(alpaca.accepted).toEqual([
      {
        issuer_request_id: redemption.id,
        underlying_symbol: 'AAPL',
        token_symbol: desk.token.symbol,
        client_id: client.id,
        qty: '2.123456789',
        network: 'base',
        wallet_address: client.wallet,
        tx_hash: transaction,
      },
    ]);
    expect(await outcome(desk.handle(redemption, 'confirm'))).toBe('409 broker-confirms');
    expect(await outcome(desk.handle(redemption, 'reject'))).toBe('409 wrong-status');
    const polls = alpaca.received.length;
    alpaca.fail([404, {}], 2);
    await until('further polls', () => alpaca.received.length > polls + 2);
    expect(await desk.contract.totalSupply()).toBe(tokens(10));

    alpaca.redemption(redemption).status = 'completed';
    expect(await desk.redemption(transaction, 'burned')).toMatchObject({ burned: '2.123456789', dust: '0.0000000001' });
    expect((await desk.handle(redemption, 'return')).body).toMatchObject({
      status: 'burned',
      returned: '0.0000000001',
    });
    expect(await outcome(desk.handle(redemption, 'return'))).toBe('409 nothing-to-return');
    expect([await desk.contract.balanceOf(client.wallet), await desk.contract.balanceOf(desk.vault)]).toEqual([
      tokens('7.876543211'),
      0n,
    ]);
  });

  it('returns what the broker rejects', async () => {
    const { wallet } = await floor.client('10');
    floor.alpaca.redeems = 'rejected';
    const redemption = await floor.desk.redemption(await floor.desk.send(wallet, 4), 'rejected');
    expect([redemption.cause.code, (await floor.desk.handle(redemption, 'return')).body.status]).toEqual([
      'broker-rejected',
      'returned',
    ]);
    expect(await floor.desk.contract.balanceOf(wallet)).toBe(tokens(10));
  });

  it('holds what the broker must not hear of, and sends it once that has changed', async () => {
    const { desk, alpaca } = floor;
    const [stranger, client] = [await desk.holder(), await floor.client('1')];
    const calls = alpaca.received.length;
    const unlinked = await desk.redemption(await desk.send(stranger.wallet, 1), 'held');
    const tiny = await desk.redemption(await desk.send(client.wallet, '0.0000000001'), 'held');
    expect([unlinked.cause.code, tiny.cause.code, unlinked.stuck]).toEqual(['unlinked-sender', 'too-small', true]);
    expect((await desk.handle(tiny, 'reject')).body.status).toBe('rejected');

    await desk.issuer.api('PUT', `/v1/broker/clients/${stranger.ref}`, { email: 'late@example.com' });
    await floor.call('/accounts/connect', { email: 'late@example.com', client_account_number: 'late' });
    await desk.block(stranger.ref);
    await desk.handle(unlinked, 'resume');
    expect((await desk.redemption(unlinked.transaction, 'held')).cause.code).toBe('sender-blocked');
    expect(alpaca.received).toHaveLength(calls);
    await desk.block(stranger.ref, 'unblock');
    await desk.handle(unlinked, 'resume');
    await desk.redemption(unlinked.transaction, 'burned');
  });

  it('asks again, under a new key, for what the broker did not accept, and rejects it only if the broker lacks it', async () => {
    const { desk, alpaca } = floor;
    const { wallet } = await floor.client('10');
    alpaca.redeems = 'refused';
    const [first, second] = [await desk.send(wallet, 1), await desk.send(wallet, 2)];
    const [again, dropped] = [await desk.redemption(first, 'held'), await desk.redemption(second, 'held')];
    expect(again.cause.code).toBe('broker-refused');
    alpaca.fail([500, {}], 1);
    expect(await outcome(desk.handle(dropped, 'reject'))).toBe('503 broker-unavailable');
    expect(await outcome(desk.handle(dropped, 'reject'))).toBe('200');
    alpaca.redeems = 'completed';
    await desk.handle(again, 'resume');
    await desk.redemption(first, 'burned');
  });

  it('neither burns nor returns on an answer about another quantity', async () => {
    const { desk, alpaca } = floor;
    const { wallet } = await floor.client('10');
    alpaca.tamper = (body) => ({ ...body, status: 'completed', qty: '1' });
    const redemption = await desk.redemption(await desk.send(wallet, 10), 'held');
    expect([redemption.cause.code, await outcome(desk.handle(redemption, 'reject'))]).toEqual([
      'broker-mismatch',
      '409 broker-decides',
    ]);
    alpaca.tamper = (body) => ({ ...body, qty: '10.000000000' });
    await desk.handle(redemption, 'resume');
    await desk.redemption(redemption.transaction, 'burned');
  });
}

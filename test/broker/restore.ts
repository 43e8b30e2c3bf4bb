import { cpSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { outcome } from '../access/people';
import { Desk, messageFor, tokens } from '../orders/desk';
import type { Sandbox } from '../support/sandbox';
import { Floor } from './floor';

export function restoreTests(running: () => Sandbox) {
  it('mints, burns and returns nothing a second time, and learns from the ledger what it forgot', async () => {
    const sandbox = running();
    const [live, backup] = [join(sandbox.dir, 'postgres'), join(sandbox.dir, 'backup')];
    const whileHalted = async (work: () => void) => {
      await sandbox.halt();
      work();
      await sandbox.launch();
      for (const each of [desk, plain]) each.contract = each.contract.connect(sandbox.provider) as Desk['contract'];
    };
    const [floor, plain] = [await Floor.open(sandbox), await Desk.open(sandbox)];
    const { desk, alpaca } = floor;
    const [buyer, client, holder] = [await desk.investor(), await floor.client('10'), await plain.holder('10')];
    const [order, underpaid] = [await desk.order(buyer.ref), await desk.order(buyer.ref)];
    const queued = await desk.pay(underpaid, { amount: '100' });
    const [ids, other] = [await floor.ask(client), await floor.ask(client)];
    const arrived = async (amount: number) =>
      plain.redemption(await plain.send(holder.wallet, amount), 'awaiting-confirmation');
    // The first one's tokens stay in the wallet, where a second burn would find them.
    const [, burned] = [await arrived(5), await arrived(2)];
    await whileHalted(() => cpSync(live, backup, { recursive: true }));

    const message = messageFor(order);
    await desk.payment((await desk.post(message)).body, 'minted');
    await desk.decide(queued, 'mint', { amount: '8' });
    await floor.journal(ids);
    const { transaction: mint } = await floor.issuance(ids, 'completed');
    await floor.journal(other);
    await floor.issuance(other, 'completed');
    const redeemed = await desk.redemption(await desk.send(client.wallet, 4), 'burned');
    await plain.handle(burned, 'confirm');
    const returned = await arrived(1);
    await plain.handle(returned, 'reject');
    await plain.handle(returned, 'return');
    const calls = alpaca.accepted.length;
    await whileHalted(() => {
      rmSync(live, { recursive: true });
      renameSync(backup, live);
    });

    expect(await desk.redemption(redeemed.transaction, 'burned', 'held')).toMatchObject({
      status: 'burned',
      burnTransaction: redeemed.burnTransaction,
    });
    await plain.redemption(burned.transaction, 'burned');
    await plain.redemption(returned.transaction, 'returned');
    expect(await outcome(plain.handle(burned, 'confirm'))).toBe('200');
    expect((await desk.post(message)).body).toMatchObject({ status: 'minted', repeated: false });
    expect(await outcome(desk.decide(queued, 'refund'))).toBe('409 wrong-status');
    expect(await desk.payment(queued, 'minted')).toMatchObject({ orderId: underpaid.id, mint: { amount: '8' } });
    await floor.journal(ids);
    expect((await floor.issuance(ids, 'completed')).transaction).toBe(mint);
    expect((await floor.handle(other, 'close')).body.code).toBe('issuance-changed');
    await floor.journal(other);
    expect(await floor.issuance(other, 'completed', 'held')).toMatchObject({ status: 'completed' });

    expect(alpaca.accepted).toHaveLength(calls);
    expect(await desk.contract.totalSupply()).toBe(tokens(27));
    expect([await plain.contract.totalSupply(), await plain.contract.balanceOf(plain.vault)]).toEqual([
      tokens(8),
      tokens(5),
    ]);
  }, 300_000);
}

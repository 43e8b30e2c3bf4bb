import { anyone, Attached } from '../attach/attaching';
import { Desk, LOOPBACK, tokens } from '../orders/desk';
import { deployTrex } from '../peers/trex.cjs';
import { newIssuer } from '../support/issuer';

it('mints for an order, and burns and returns redemptions, of an attached ERC-3643 token', async () => {
  const issuer = await newIssuer();
  const owner = await anyone(issuer);
  const { token: contract } = await deployTrex(owner, { decimals: 18 });
  const attached = await Attached.to(issuer, 'erc3643', contract);
  const desk = Object.assign(new Desk(), { issuer, contract, token: attached.token });
  desk.vault = await issuer.addInvestor('vault');
  const { ref, wallet } = await desk.investor();
  await attached.sign(attached.answer.operation.id, owner);
  await attached.activate();
  desk.bank = await issuer.api('PUT', '/v1/bank', LOOPBACK);
  await attached.api('PUT', '/redemption-wallet', { wallet: desk.vault });

  const payment = await desk.payment(await desk.pay(await desk.order(ref)), 'minted', 'queued');
  expect(payment).toMatchObject({ cause: null, mint: { to: wallet, amount: '10' } });
  const arrived = async (amount: number) => desk.redemption(await desk.send(wallet, amount), 'awaiting-confirmation');
  const [confirmed, rejected] = [await arrived(3), await arrived(2)];
  const { body } = await desk.handle(confirmed, 'confirm');
  expect(body).toMatchObject({ status: 'burned', burnTransaction: body.operation.transactions[0].hash });
  await desk.handle(rejected, 'reject');
  expect((await desk.handle(rejected, 'return')).body).toMatchObject({ status: 'returned', returned: '2' });
  expect([await contract.totalSupply(), await contract.balanceOf(wallet)]).toEqual([tokens(7), tokens(7)]);
});

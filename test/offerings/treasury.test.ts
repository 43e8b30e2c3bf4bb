import { type Contract, ZeroAddress, ZeroHash } from 'ethers';
import { A, B, Issuer } from '../contracts/issuer';
import {
  address,
  as,
  DAY,
  deploy,
  expectError,
  OPERATOR,
  OWNER,
  START,
  travelTo,
  useChain,
} from '../contracts/network';
import { ANY, price, Sale, TREASURY } from './sale';

const NEXT = address('next treasury');
const NOTICE_ENDS = START + 7 * DAY;

let coin: Contract;
/** It holds 100, and the owner has named NEXT. */
let sale: Sale;

const name = (successor: string) => as(OWNER, sale.offering).nameSuccessor(successor);

useChain(async () => {
  const acme = await (await Issuer.create()).addToken();
  await acme.activate();
  coin = await deploy('OddCoin', 0);
  sale = await Sale.tiered(acme, coin, [[100, price(10)]]);
  await sale.buy(A, 100);
  await name(NEXT);
});

test('money that the treasury cannot receive goes to its successor after seven days', async () => {
  await coin.refuse(TREASURY, true);
  await travelTo(NOTICE_ENDS - 1);
  await expectError(sale.offering.withdraw(ANY), 'PaymentFailed', coin.target, sale.address, TREASURY, 100);
  await travelTo(NOTICE_ENDS);
  await expectError(as(TREASURY, sale.offering).refuseSuccessor(), 'NotTreasury', TREASURY);
  await name(B);
  await sale.offering.withdraw(ANY);
  expect(await sale.moneyOf(NEXT)).toBe(100n);
});

test('the treasury can give way at once, but only to the successor that was named', async () => {
  await expectError(as(TREASURY, sale.offering).acceptSuccessor(B), 'NotSuccessor', B);
  await expectError(as(NEXT, sale.offering).acceptSuccessor(NEXT), 'NotTreasury', NEXT);
  await as(TREASURY, sale.offering).acceptSuccessor(NEXT);
  await expectError(as(NEXT, sale.offering).acceptSuccessor(ZeroAddress), 'NotSuccessor', ZeroAddress);
  expect(await sale.offering.treasury()).toBe(NEXT);
});

test.each([
  ['the treasury refuses', () => as(TREASURY, sale.offering).refuseSuccessor()],
  ['the owner takes back', () => name(TREASURY)],
  ['gives way to a later one', () => travelTo(START + 1).then(() => name(B))],
])('a notice that %s does not run out', async (_how, end) => {
  await end();
  await travelTo(NOTICE_ENDS);
  expect(await sale.offering.treasury()).toBe(TREASURY);
});

test('only the owner names a successor, and none that would lose the money', async () => {
  await expectError(sale.offering.nameSuccessor(B), 'AccessControlUnauthorizedAccount', OPERATOR, ZeroHash);
  for (const wallet of [ZeroAddress, sale.address]) await expectError(name(wallet), 'InvalidTreasury', wallet);
});

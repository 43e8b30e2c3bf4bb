import { type Contract, ZeroAddress, ZeroHash, id } from 'ethers';
import { A, A2, B, C, Issuer, type Security, Status } from './issuer';
import {
  DAY,
  OPERATOR,
  OWNER,
  START,
  STRANGER,
  address,
  as,
  deploy,
  described,
  eventsOf,
  expectError,
  gasOf,
  travelTo,
  useChain,
} from './network';

const CANCELLER = address('canceller');
const UNLOCK = START + DAY;
const many = (count: number, prefix = 'bc1q') =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}`.padEnd(42, 'x'));

let issuer: Issuer;
let acme: Security;
let deposits: Contract;
const register = (wallet: string) => as(wallet, deposits).registerDepositAddress();
const listed = async () => [...(await deposits.getDepositAddresses(1, 1000))];

useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  await acme.activate();
  deposits = await deploy('CompliantDepositRegistry', issuer.registry.target, ZeroAddress, acme.token.target, DAY, [
    CANCELLER,
  ]);
});

async function stock(...addresses: string[]) {
  await deposits.addDepositAddresses(addresses);
  await travelTo(UNLOCK + 1);
}

test('it has the published ABI', () => {
  const published = [
    'function addDepositAddresses(string[])',
    'function challengeLatestBatch()',
    'function setBatchChallengePeriod(uint256)',
    'function registerDepositAddress() returns (string)',
    'function getDepositAddress(address) view returns (string)',
    'function getDepositAddresses(uint256,uint256) view returns (string[])',
    'function investorDepositMap(address) view returns (uint256)',
    'function depositAddresses(uint256) view returns (string)',
    'function nextDepositAddressIndex() view returns (uint256)',
    'function batchChallengePeriod() view returns (uint256)',
    'function latestBatchUnlockTime() view returns (uint256)',
    'function finalizedAddressesLength() view returns (uint256)',
    'function complianceChecker() view returns (address)',
    'event BatchChallenged(uint256 indexed,uint256,uint256)',
    'event BatchChallengePeriodSet(uint256)',
    'event DepositAddressSet(address indexed,string)',
    'error UnregisteredInvestor()',
    'error NoChallengeAfterUnlock()',
  ];
  expect(deposits.interface.format(true)).toEqual(expect.arrayContaining(published));
});

test('a batch can be challenged up to its unlock time, and is usable only after it', async () => {
  await deposits.addDepositAddresses(['a', 'b']);
  await travelTo(UNLOCK);
  await expectError(register(A), 'NoDepositAddressLeft');
  await expectError(deposits.addDepositAddresses(['c']), 'BatchStillOpen', UNLOCK);
  await deposits.challengeLatestBatch.staticCall();
  await travelTo(UNLOCK + 1);
  await expectError(deposits.challengeLatestBatch(), 'NoChallengeAfterUnlock');
  expect(await eventsOf(register(A))).toContain(described('DepositAddressSet', A, 'a'));
  expect([await deposits.investorDepositMap(A), await deposits.nextDepositAddressIndex()]).toEqual([1n, 2n]);
});

test('a challenge withdraws the latest batch alone, and earlier addresses are given out meanwhile', async () => {
  await stock('a');
  await deposits.addDepositAddresses(['b', 'c']);
  await register(A);
  await expectError(register(B), 'NoDepositAddressLeft');
  await expectError(deposits.challengeBatch(1), 'NotLatestBatch', 1, 2);
  expect(await eventsOf(as(CANCELLER, deposits).challengeLatestBatch())).toEqual([
    described('BatchChallenged', 2, UNLOCK + 1 + DAY, 2),
    described('BatchWithdrawn', 2),
  ]);
  expect(await deposits.latestBatchUnlockTime()).toBe(BigInt(UNLOCK + 1));
  await expectError(deposits.challengeLatestBatch(), 'NoChallengeAfterUnlock');
  await travelTo(UNLOCK + 3 * DAY);
  expect(await listed()).toEqual(['a']);
  await expectError(deposits.depositAddresses(2), 'IndexOutOfRange', 2, 2);
  await expectError(register(B), 'NoDepositAddressLeft');
});

test('a duplicate is refused within a batch, across batches and in another case', async () => {
  await expectError(deposits.addDepositAddresses(['a', 'b', 'a']), 'DuplicateDepositAddress', 'a', 1);
  await stock('a', 'bc1qb');
  await register(A);
  await expectError(deposits.addDepositAddresses(['c', 'a']), 'DuplicateDepositAddress', 'a', 1);
  await expectError(deposits.addDepositAddresses(['BC1QB']), 'DuplicateDepositAddress', 'BC1QB', 2);
});

test('a withdrawn address may be added again, once, wherever it then stands', async () => {
  await deposits.addDepositAddresses(['a', 'b', 'c']);
  await deposits.challengeLatestBatch();
  await expectError(deposits.addDepositAddresses(['c', 'x', 'y', 'c']), 'DuplicateDepositAddress', 'c', 1);
  await stock('c', 'b', 'x', 'a');
  expect(await listed()).toEqual(['c', 'b', 'x', 'a']);
  await expectError(deposits.addDepositAddresses(['a']), 'DuplicateDepositAddress', 'a', 4);
});

test('a batch in parts counts only when it is whole', async () => {
  const label = id('batch');
  await deposits.addBatchPart(label, 0, ['a', 'b'], false);
  await travelTo(UNLOCK + 1);
  expect(await listed()).toEqual([]);
  await expectError(register(A), 'NoDepositAddressLeft');
  await expectError(deposits.addBatchPart(label, 1, ['c'], true), 'NotStaged', label, 1);
  await expectError(deposits.addBatchPart(ZeroHash, 2, ['c'], true), 'NotStaged', ZeroHash, 2);
  await expectError(deposits.addBatchPart(label, 2, ['a'], true), 'DuplicateDepositAddress', 'a', 1);
  expect(await eventsOf(deposits.addBatchPart(label, 2, ['c'], true))).toContain(
    described('BatchAdded', 1, 1, UNLOCK + 1 + DAY, 3, label),
  );
  expect(await listed()).toEqual(['a', 'b', 'c']);
});

test('malformed batches are refused', async () => {
  await expectError(deposits.addDepositAddresses([]), 'EmptyBatch');
  for (const malformed of ['', 'a b', 'a\0', 'é', 'a'.repeat(129)]) {
    await expectError(deposits.addDepositAddresses(['a'.repeat(128), malformed]), 'InvalidDepositAddress', 1);
  }
});

test('registering and reading both ask the checker, and registering twice gives the same address', async () => {
  await stock('a', 'b');
  await expectError(register(STRANGER), 'ComplianceCheckFailed');
  await expectError(deposits.getDepositAddress(A), 'UnregisteredInvestor');
  await register(A);
  expect(await eventsOf(register(A))).toEqual([]);
  expect(await as(A, deposits).registerDepositAddress.staticCall()).toBe('a');
  await issuer.registry.blockWallets([A]);
  await expectError(register(A), 'ComplianceCheckFailed');
  await expectError(deposits.getDepositAddress(A), 'ComplianceCheckFailed');
  await issuer.registry.unblockWallets([A]);
  expect(await deposits.getDepositAddress(A)).toBe('a');
  expect(await deposits.complianceChecker()).toBe(acme.manager.target);
});

test("the address is the investor's: its other wallets share it, and a wallet that leaves does not take it", async () => {
  await stock('a', 'b');
  await register(A);
  await issuer.write('A', [[A, Status.Unlinked], A2]);
  await issuer.write('C', [C, A]);
  expect(await deposits.getDepositAddress(A2)).toBe('a');
  await expectError(deposits.getDepositAddress(A), 'UnregisteredInvestor');
  await register(A);
  expect(await deposits.getDepositAddress(C)).toBe('b');
});

test('a page ends with the list', async () => {
  await stock('a', 'b');
  const page = async (start: bigint, count: bigint) => [...(await deposits.getDepositAddresses(start, count))];
  expect(await page(0n, 2n)).toEqual(['', 'a']);
  expect(await page(2n, 2n ** 256n - 1n)).toEqual(['b']);
  expect(await page(2n ** 256n - 1n, 5n)).toEqual([]);
});

test("each act needs its role, and the owner's and the operator's follow the registry", async () => {
  const refused = 'AccessControlUnauthorizedAccount';
  await expectError(
    as(CANCELLER, deposits).addDepositAddresses(['a']),
    refused,
    CANCELLER,
    id('DEPOSIT_ADDRESS_CREATOR_ROLE'),
  );
  await expectError(
    as(STRANGER, deposits).addBatchPart(ZeroHash, 0, ['a'], true),
    refused,
    STRANGER,
    id('DEPOSIT_ADDRESS_CREATOR_ROLE'),
  );
  await expectError(as(STRANGER, deposits).challengeLatestBatch(), refused, STRANGER, id('CANCELER_ROLE'));
  await expectError(as(STRANGER, deposits).challengeBatch(0), refused, STRANGER, id('CANCELER_ROLE'));
  await expectError(deposits.setBatchChallengePeriod(0), refused, OPERATOR, ZeroHash);
  await expectError(
    as(OWNER, deposits).setBatchChallengePeriod(365 * DAY + 1),
    'ChallengePeriodTooLong',
    365 * DAY + 1,
    365 * DAY,
  );
  expect(await eventsOf(as(OWNER, deposits).setBatchChallengePeriod(5))).toEqual([
    described('BatchChallengePeriodSet', 5),
  ]);
  await as(OWNER, issuer.registry).revokeRole(id('OPERATOR_ROLE'), OPERATOR);
  await expectError(deposits.addDepositAddresses(['a']), refused, OPERATOR, id('DEPOSIT_ADDRESS_CREATOR_ROLE'));
});

test('a challenge costs the same for a batch of 1 and of 500', async () => {
  await deposits.addDepositAddresses(many(1, 'one'));
  const challenge = await gasOf(deposits.challengeLatestBatch());
  const addresses = many(500);
  const added = Math.round((await gasOf(deposits.addBatchPart(ZeroHash, 0, addresses.slice(0, 250), false))) / 250);
  await deposits.addBatchPart(ZeroHash, 250, addresses.slice(250), true);
  expect(await gasOf(deposits.challengeLatestBatch())).toBe(challenge);
  await stock('a'.repeat(42));
  expect({ added, challenge, register: await gasOf(register(A)) }).toMatchSnapshot();
});

import { type Contract, ZeroAddress, id } from 'ethers';
import { countryNumber } from '@gatehouse/modules';
import { A, A2, B, C, Issuer, Status, is, numberOf, option } from './issuer';
import {
  DAY,
  NEVER,
  OPERATOR,
  START,
  STRANGER,
  address,
  as,
  deploy,
  described,
  estimateGas,
  eventsOf,
  expectError,
  gasOf,
  travelTo,
  useChain,
} from './network';

const NO_COUNTRIES = [0n, 0n, 0n, 0n];
const LEVEL_ONE = { mustSet: 0, mustClear: 0, minLevel: 1, barredCountries: NO_COUNTRIES };

let issuer: Issuer;
let sbt: Contract;
const issue = (ref: string, expiresAt = NEVER, wallet = address(ref)) =>
  sbt.setVerifications([[wallet, numberOf(ref), expiresAt]]);

useChain(async () => {
  issuer = await Issuer.create();
  sbt = await deploy('VerificationSBT', issuer.registry.target, 'Know your customer', 'KYC', LEVEL_ONE);
  await issue('A');
});

async function expectHeld(wallet: string, held: boolean) {
  expect(await sbt.isVerificationSBTValid(wallet)).toBe(held);
  expect(await sbt.balanceOf(wallet)).toBe(held ? 1n : 0n);
  if (held) expect(await sbt.ownerOf(BigInt(wallet))).toBe(wallet);
  else await expectError(sbt.ownerOf(BigInt(wallet)), 'ERC721NonexistentToken', BigInt(wallet));
}

test('issuing mints and locks, renewing only says so, revoking burns, and a repeat does nothing', async () => {
  const set = (expiresAt: number) => described('VerificationSet', B, expiresAt ? numberOf('B') : 0, expiresAt);
  const minted = [described('Transfer', ZeroAddress, B, BigInt(B)), described('Locked', BigInt(B))];
  const logsOf = (expiresAt: number) => eventsOf(issue('B', expiresAt), sbt.interface);
  expect(await logsOf(START + DAY)).toEqual([set(START + DAY), ...minted]);
  expect(await logsOf(START + DAY)).toEqual([]);
  expect(await logsOf(NEVER)).toEqual([set(NEVER)]);
  await expectHeld(B, true);
  expect(await logsOf(0)).toEqual([set(0), described('Transfer', B, ZeroAddress, BigInt(B))]);
  expect(await logsOf(0)).toEqual([]);
  await expectHeld(B, false);
});

test('it holds up to the second before its expiry', async () => {
  await issue('B', START + DAY);
  await travelTo(START + DAY - 1);
  await expectHeld(B, true);
  await travelTo(START + DAY);
  await expectHeld(B, false);
});

test.each<[string, () => Promise<unknown>]>([
  ['a block', () => issuer.registry.blockWallets([A])],
  ['a lower level', () => issuer.write('A', [A], { kycLevel: 0 })],
  ['an expired KYC', () => issuer.write('A', [A], { kycExpiresAt: START })],
  ['an unlinking', () => issuer.write('A', [[A, Status.Unlinked]])],
  ['the loss of the wallet', () => issuer.write('A', [[A, Status.Lost], A2])],
  ['the wallet passing to another investor', () => issuer.write('B', [B, A])],
  ['retirement', () => sbt.retire()],
])('%s ends it at once, and a late write does not bring it back', async (_name, change) => {
  await expectHeld(A, true);
  await change();
  await expectHeld(A, false);
  await issue('A', NEVER - 1);
  await expectHeld(A, false);
});

test('it tests countries, accreditation and allowlists by itself', async () => {
  const us = BigInt(countryNumber('US'));
  const barredCountries = NO_COUNTRIES.map((_, word) => (BigInt(word) === us >> 8n ? 1n << (us & 255n) : 0n));
  barredCountries[0] |= 1n;
  const facts = { mustSet: 1n << 116n, mustClear: 1n << 128n, minLevel: 0, barredCountries };
  const narrow = await deploy('VerificationSBT', issuer.registry.target, 'Narrow', 'N', facts);
  await narrow.setVerifications([[A, numberOf('A'), NEVER]]);
  const verdicts = [];
  for (const more of [{}, { country: 'US' }, { country: null }, { accredited: false }, { lists: 1 }]) {
    await issuer.write('A', [A], { accredited: true, ...more });
    verdicts.push(await narrow.isVerificationSBTValid(A));
  }
  expect(verdicts).toEqual([true, false, false, false, false]);
});

test('it is a locked ERC-721 that nothing moves', async () => {
  const holder = as(A, sbt);
  const token = BigInt(A);
  await expectError(holder.transferFrom(A, B, token), 'NotAllowedForSBT');
  await expectError(holder['safeTransferFrom(address,address,uint256)'](A, B, token), 'NotAllowedForSBT');
  await expectError(holder['safeTransferFrom(address,address,uint256,bytes)'](A, B, token, '0x'), 'NotAllowedForSBT');
  await expectError(holder.approve(B, token), 'NotAllowedForSBT');
  await expectError(holder.setApprovalForAll(B, true), 'NotAllowedForSBT');
  expect([await sbt.name(), await sbt.symbol(), await sbt.tokenURI(token)]).toEqual(['Know your customer', 'KYC', '']);
  expect(await sbt.locked(token)).toBe(true);
  await expectError(sbt.locked(BigInt(B)), 'ERC721NonexistentToken', BigInt(B));
  await expectError(sbt.ownerOf(token + 2n ** 160n), 'ERC721NonexistentToken', token + 2n ** 160n);
  const interfaces = ['0x01ffc9a7', '0x80ac58cd', '0x5b5e139f', '0xb45a3c0e', '0xffffffff'];
  expect(await Promise.all(interfaces.map((each) => sbt.supportsInterface(each)))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
});

test("only the registry's operator writes, and only for an investor", async () => {
  const refusal = ['AccessControlUnauthorizedAccount', STRANGER, id('OPERATOR_ROLE')] as const;
  await expectError(as(STRANGER, sbt).setVerifications([[B, numberOf('B'), NEVER]]), ...refusal);
  await expectError(as(STRANGER, sbt).retire(), ...refusal);
  await expectError(sbt.setVerifications([[B, 0, NEVER]]), 'InvalidVerification', B, 0);
  await expectError(issue('B', NEVER, ZeroAddress), 'InvalidVerification', ZeroAddress, numberOf('B'));
});

test.each(['verification', 'erc721'])('it serves as the sbt of a policy, asked as %s', async (standard) => {
  const acme = await issuer.addToken();
  await acme.activate([], { eligibility: [option(is('sbt', { contract: sbt.target, standard }))] });
  await issue('B');
  await acme.mintAll([A, 10]);
  await acme.transfer(A, B, 1);
  expect([await acme.manager.isCompliant(B), await acme.manager.isCompliant(C)]).toEqual([true, false]);
});

test('gas', async () => {
  const data = sbt.interface.encodeFunctionData('isVerificationSBTValid', [A]);
  const answer = Number(await estimateGas(OPERATOR, { to: sbt.target as string, data })) - 21_000;
  const entries = Array.from({ length: 100 }, (_, index) => [address(`w${index}`), numberOf(`w${index}`), NEVER]);
  const issuedInBatch = Math.round((await gasOf(sbt.setVerifications(entries))) / 100);
  expect(answer).toBeLessThan(100_000);
  expect({ answer, issuedInBatch }).toMatchSnapshot();
});

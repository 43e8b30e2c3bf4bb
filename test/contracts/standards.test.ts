import { MaxUint256, ZeroAddress, ZeroHash, encodeBytes32String } from 'ethers';
import { A, B, C, Issuer, Operation, type Security, rule } from './issuer';
import { STRANGER, as, described, eventsOf, expectError, useChain } from './network';

let issuer: Issuer;
let acme: Security;
useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  const rules = [rule('granularity', { step: '1' }), rule('transfer-limits', { max: '50' }, { id: 'small-trades' })];
  await acme.activate(rules, { checkSpender: true });
  await acme.token.mint(A, 100);
  await as(A, acme.token).approve(C, MaxUint256);
});

const canTransfer7943 = (from: string, to: string, amount: number | bigint) =>
  acme.token['canTransfer(address,address,uint256)'](from, to, amount);
const canTransfer1594 = async (from: string, to: string, amount: number) => [
  ...(await as(from, acme.token)['canTransfer(address,uint256,bytes)'](to, amount, '0x')),
];
const block = (wallet: string) => () => issuer.registry.blockWallets([wallet]);
const expire = (ref: string) => () => issuer.write(ref, undefined, { kycExpiresAt: 1 });

test('all pre-checks allow a transfer that passes', async () => {
  expect(await acme.token.detectTransferRestriction(A, B, 50)).toBe(0n);
  expect(await acme.token.detectTransferRestrictionFrom(C, A, B, 50)).toBe(0n);
  expect(await acme.token.messageForTransferRestriction(0)).toBe('No restriction');
  expect([await acme.token.verifyTransfer(A, B, 50), await canTransfer7943(A, B, 50)]).toEqual([true, true]);
  expect(await canTransfer1594(A, B, 50)).toEqual([true, '0x51', ZeroHash]);
  expect([...(await as(C, acme.token).canTransferFrom(A, B, 50, '0x'))]).toEqual([true, '0x51', ZeroHash]);
  expect(await eventsOf(acme.transfer(A, B, 50))).toEqual([described('Transfer', A, B, 50)]);
});

test.each([
  { code: 2, gate: 'paused', party: '', status: '0x54', arrange: () => acme.token.pause() },
  { code: 3, gate: 'blocked', party: 'sender', status: '0x56', arrange: block(A) },
  { code: 4, gate: 'blocked', party: 'receiver', status: '0x57', arrange: block(B) },
  { code: 5, gate: 'blocked', party: 'spender', status: '0x58', arrange: block(C) },
  { code: 6, gate: 'not-eligible', party: 'sender', status: '0x56', arrange: expire('A') },
  { code: 7, gate: 'not-eligible', party: 'receiver', status: '0x57', arrange: expire('B') },
  { code: 8, gate: 'not-eligible', party: 'spender', status: '0x58', arrange: expire('C') },
  { code: 9, gate: 'insufficient-balance', party: 'sender', status: '0x52', arrange: () => acme.token.burn(A, 91) },
  { code: 10, gate: 'frozen', party: 'sender', status: '0x55', arrange: () => acme.token.setFrozenTokens(A, 91) },
])('all pre-checks and the revert name gate $code, $gate', async ({ code, gate, party, status, arrange }) => {
  await arrange();
  const wallet = { sender: A, receiver: B, spender: C }[party] ?? ZeroAddress;
  const answer1594 = [false, status, encodeBytes32String(gate)];
  expect(await acme.token.refusalsOf(Operation.Transfer, C, A, B, 10)).toBe(1n << BigInt(code));
  expect(await acme.token.detectTransferRestrictionFrom(C, A, B, 10)).toBe(BigInt(code));
  expect(await acme.token.messageForTransferRestriction(code)).toBe(
    `Refused by gate: ${gate}${party && ` (${party})`}`,
  );
  expect([...(await as(C, acme.token).canTransferFrom(A, B, 10, '0x'))]).toEqual(answer1594);
  await expectError(as(C, acme.token).transferFrom(A, B, 10), 'GateRefused', gate, wallet);
  if (party === 'spender') return;

  expect(await acme.token.detectTransferRestriction(A, B, 10)).toBe(BigInt(code));
  expect(await acme.token.verifyTransfer(A, B, 10)).toBe(false);
  expect(await canTransfer1594(A, B, 10)).toEqual(answer1594);
  expect(await canTransfer7943(A, B, 10)).toBe(gate === 'insufficient-balance');
  await expectError(acme.transfer(A, B, 10), 'GateRefused', gate, wallet);
});

test('all pre-checks and the revert name a rule by its id', async () => {
  expect(await acme.token.detectTransferRestriction(A, B, 51)).toBe(33n);
  expect(await acme.token.messageForTransferRestriction(33)).toBe('Refused by rule: small-trades');
  expect([await acme.token.verifyTransfer(A, B, 51), await canTransfer7943(A, B, 51)]).toEqual([false, false]);
  expect(await canTransfer1594(A, B, 51)).toEqual([false, '0x50', encodeBytes32String('small-trades')]);
  await expectError(acme.transfer(A, B, 51), 'RuleRefused', 'small-trades');
});

test('refusalsOf lists every refusal, and the code is the lowest', async () => {
  await acme.token.pause();
  expect(await acme.token.refusalsOf(Operation.Transfer, ZeroAddress, A, STRANGER, 51)).toBe(4n | 128n | (1n << 33n));
  expect(await acme.token.detectTransferRestriction(A, STRANGER, 51)).toBe(2n);
});

test('no-policy is reported alone, and stops all but a burn', async () => {
  const { token } = await issuer.addToken('NEW');
  await token.pause();
  expect(await token.refusalsOf(Operation.Transfer, ZeroAddress, A, STRANGER, 1)).toBe(2n);
  await expectError(token.mint(A, 1), 'GateRefused', 'no-policy', ZeroAddress);
  await expectError(token.forcedTransfer(A, B, 0), 'GateRefused', 'no-policy', ZeroAddress);
  await expectError(token.burn(A, 1), 'GateRefused', 'insufficient-balance', A);
  expect([await token.canSend(A), await token.canReceive(A)]).toEqual([false, false]);
});

test.each([13, 31, 34, 255])('code %i has no meaning', async (code) => {
  expect(await acme.token.messageForTransferRestriction(code)).toBe('Unknown code');
});

test('from address zero a pre-check judges a mint, and nothing can be sent to it', async () => {
  expect(await acme.token.detectTransferRestriction(ZeroAddress, B, 1000)).toBe(0n);
  expect(await acme.token.detectTransferRestriction(ZeroAddress, STRANGER, 1)).toBe(7n);
  expect(await acme.token.detectTransferRestriction(A, ZeroAddress, 1)).toBe(11n);
  await expectError(acme.transfer(A, ZeroAddress, 1), 'GateRefused', 'zero-address', ZeroAddress);
  await expectError(acme.token.forcedTransfer(ZeroAddress, A, 0), 'GateRefused', 'zero-address', ZeroAddress);
});

test('the supply stays below 10^48, and no amount makes a pre-check revert', async () => {
  const room = 10n ** 48n - 101n;
  await expectError(acme.token.mint(B, room + 1n), 'GateRefused', 'supply-limit', ZeroAddress);
  await acme.token.mint(B, room);
  expect(await acme.token.detectTransferRestriction(ZeroAddress, B, MaxUint256)).toBe(12n);
  expect(await acme.token.detectTransferRestriction(A, B, MaxUint256)).toBe(9n);
  expect(await canTransfer7943(A, B, MaxUint256)).toBe(false);
});

test('ERC-1594 reports a short allowance, which ERC-1404 does not look at', async () => {
  await as(A, acme.token).approve(C, 9);
  const answer = await as(C, acme.token).canTransferFrom(A, B, 10, '0x');
  expect([...answer]).toEqual([false, '0x53', encodeBytes32String('insufficient-allowance')]);
  expect(await acme.token.detectTransferRestrictionFrom(C, A, B, 10)).toBe(0n);
  await expectError(as(C, acme.token).transferFrom(A, B, 10), 'ERC20InsufficientAllowance', C, 9, 10);
});

test('ERC-165 announces ERC-20, ERC-1404 in both forms and ERC-7943', async () => {
  for (const supported of ['0x01ffc9a7', '0x36372b07', '0xab84a5c8', '0x78a8de7d', '0x3edbb4c4']) {
    expect(await acme.token.supportsInterface(supported)).toBe(true);
  }
  for (const other of ['0xffffffff', '0x29388973']) expect(await acme.token.supportsInterface(other)).toBe(false);
});

describe('ERC-7943', () => {
  test('overlooks a short balance, but not the rules or a freeze behind it', async () => {
    expect([await canTransfer7943(B, A, 50), await canTransfer7943(B, A, 51)]).toEqual([true, false]);
    await acme.token.setFrozenTokens(B, 1);
    expect(await canTransfer7943(B, A, 50)).toBe(false);
  });

  test('canSend and canReceive need eligibility and no block', async () => {
    await issuer.registry.blockWallets([B]);
    for (const ask of [acme.token.canSend, acme.token.canReceive]) {
      expect([await ask(A), await ask(B), await ask(STRANGER)]).toEqual([true, false, false]);
    }
  });

  test('a forced transfer that reaches frozen tokens emits Frozen first', async () => {
    await acme.token.setFrozenTokens(A, 80);
    expect(await eventsOf(acme.token.forcedTransfer(A, B, 20))).toHaveLength(2);
    expect(await eventsOf(acme.token.forcedTransfer(A, B, 60))).toEqual([
      described('Frozen', A, 20),
      described('Transfer', A, B, 60),
      described('ForcedTransfer', A, B, 60),
    ]);
  });

  test('a freeze may exceed the balance, survives a forced transfer to oneself, and outlasts other freezes', async () => {
    await acme.token.setFrozenTokens(A, MaxUint256);
    await acme.token.forcedTransfer(A, A, 100);
    for (const amount of [0, 5, 7, 0, 0]) await acme.token.setFrozenTokens(B, amount);
    expect(await acme.token.getFrozenTokens(A)).toBe(MaxUint256);
    await expectError(acme.transfer(A, B, 1), 'GateRefused', 'frozen', A);
    await acme.token.setFrozenTokens(A, 0);
    await acme.transfer(A, B, 1);
  });
});

import { id } from 'ethers';
import { A, A2, B, Issuer, type Security, US, numberOf, rule } from './issuer';
import { DAY, NEVER, START, attach, described, eventsOf, expectError, travelTo, useChain } from './network';

// What the chain changes by itself must reach an indexer as absolute values, and agree with the views.
let issuer: Issuer;
let acme: Security;
useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  await acme.activate();
});

const INVESTOR = numberOf('A');
const only = async (name: string, sent: Promise<{ hash: string }>) =>
  (await eventsOf(sent)).filter((event) => event.startsWith(name));

describe('lockups', () => {
  const struck = (name: string, amount: number, by: number) =>
    described('LockupSet', INVESTOR, id(name), amount, 0, NEVER, NEVER, 0, by);

  test('are struck last first, by what the holding no longer covers, though no rule binds them', async () => {
    await acme.token.mint(A, 100);
    await acme.lock('A', 'first', 50);
    await acme.lock('A', 'second', 20);
    expect(await only('Lockup', acme.token.burn(A, 30))).toEqual([]);
    expect(await only('Lockup', acme.token.forcedTransfer(A, B, 25))).toEqual([
      struck('second', 20, 20),
      struck('first', 50, 5),
    ]);
    expect(await acme.terms.lockedOf(INVESTOR)).toBe(45n);
  });

  test('are struck by no more than was taken, and not by a move within the investor', async () => {
    await issuer.write('A', [A, A2]);
    await acme.token.mint(A, 10);
    await acme.lock('A', 'large', 100);
    expect(await only('Lockup', acme.token.forcedTransfer(A, A2, 5))).toEqual([]);
    expect(await only('Lockup', acme.token.burn(A, 3))).toEqual([struck('large', 100, 3)]);
  });

  test('keep their order and what was struck through a change and a removal', async () => {
    await acme.token.mint(A, 30);
    for (const name of ['a', 'b', 'c']) await acme.lock('A', name, 10);
    await acme.token.burn(A, 14);
    expect(await eventsOf(acme.lock('A', 'b', 12))).toEqual([struck('b', 12, 4)]);
    expect(await eventsOf(acme.terms.removeLockup(INVESTOR, id('a')))).toEqual([
      described('LockupRemoved', INVESTOR, id('a')),
    ]);
    expect(await eventsOf(acme.terms.removeLockup(INVESTOR, id('a')))).toEqual([]);
    const lockups = await acme.terms.lockupsOf(INVESTOR);
    expect([...lockups].map((lockup) => [lockup.id, lockup.struck])).toEqual([
      [id('b'), 4n],
      [id('c'), 10n],
    ]);
  });

  test('are at most 32 live, and one that is over makes room', async () => {
    for (let i = 0; i < 32; i++) await acme.lock('A', `${i}`, 1, i === 5 ? { start: START, duration: 9, step: 9 } : {});
    await travelTo(START + 8);
    await expectError(acme.lock('A', 'one more', 1), 'TooManyLockups', INVESTOR, 32);
    await acme.lock('A', '31', 2);
    await travelTo(START + 9);
    expect(await eventsOf(acme.lock('A', 'one more', 1))).toEqual([
      described('LockupRemoved', INVESTOR, id('5')),
      struck('one more', 1, 0),
    ]);
    expect(await acme.terms.lockedOf(INVESTOR)).toBe(33n);
  });

  test('need a duration and a step', async () => {
    await expectError(acme.lock('A', 'bad', 1, { step: 0 }), 'InvalidSchedule', NEVER, 0);
    await expectError(acme.lock('A', 'bad', 1, { duration: 0 }), 'InvalidSchedule', 0, NEVER);
  });
});

describe('an approval', () => {
  const mode = (name: string) => rule('manual-approval', { mode: name }, { id: name });
  beforeEach(async () => {
    await acme.token.mint(A, 100);
    await acme.terms.setApproval(A, B, 10, START + DAY);
  });

  test('is drawn down once, though two rules need it', async () => {
    await acme.activate([mode('required'), mode('waiver')]);
    await issuer.write('B', undefined, { kycLevel: 0 });
    expect(await only('ApprovalSet', acme.transfer(A, B, 6))).toEqual([described('ApprovalSet', A, B, 4, START + DAY)]);
    await expectError(acme.transfer(A, B, 5), 'GateRefused', 'not-eligible', B);
  });

  test('as a waiver is used only for an ineligible receiver, never for a block or a move that skips the rules', async () => {
    await acme.activate([mode('waiver')]);
    expect(await only('ApprovalSet', acme.transfer(A, B, 6))).toEqual([]);
    await issuer.write('B', undefined, { kycLevel: 0 });
    await expectError(acme.transfer(A, B, 0), 'GateRefused', 'not-eligible', B);
    await expectError(acme.token.forcedTransfer(A, B, 1), 'GateRefused', 'not-eligible', B);
    await issuer.registry.blockWallets([B]);
    await expectError(acme.transfer(A, B, 1), 'GateRefused', 'blocked', B);
  });
});

describe('volume', () => {
  test.each([1, 3])('over %i periods is published by period, and rolls as a plain sum would', async (periods) => {
    const [module] = await acme.activate([rule('volume-limit', { max: '100', period: DAY, periods })]);
    await acme.token.mint(A, 1000);
    const sent = new Map<number, number>();
    for (const [amount, day] of [0, 0, 1, 2, 3, 3, 5, 6, 7, 20, 21].entries()) {
      const period = START / DAY + day;
      await travelTo(period * DAY + amount + 1);
      sent.set(period, (sent.get(period) ?? 0) + amount + 1);
      const cell = described('CellSet', INVESTOR, period, sent.get(period));
      expect(await only('CellSet', acme.transfer(A, B, amount + 1))).toEqual([cell]);

      const window = Array.from({ length: periods }, (_, back) => period - back);
      for (const key of window)
        expect(await attach('VolumeLimitRule', module).cell(INVESTOR, key)).toBe(BigInt(sent.get(key) ?? 0));
      const left = window.reduce((rest, key) => rest - (sent.get(key) ?? 0), 100);
      expect([await acme.token.verifyTransfer(A, B, left), await acme.token.verifyTransfer(A, B, left + 1)]).toEqual([
        true,
        false,
      ]);
    }
  });
});

describe('lots', () => {
  const key = (days: number, sequence: number) => (BigInt(START + days * DAY) << 64n) | BigInt(sequence);
  const cell = (days: number, sequence: number, amount: number) =>
    described('CellSet', INVESTOR, key(days, sequence), amount);
  const holdFor = async (...terms: object[]) =>
    attach('HoldingPeriodRule', (await acme.activate([rule('holding-period', { terms })]))[0]);

  test('keep their order when a shorter term follows a longer, and are struck latest release first', async () => {
    const lots = await holdFor({ seconds: DAY }, { seconds: 5 * DAY, among: US });
    await issuer.write('A', undefined, { country: 'US' });
    expect(await only('CellSet', acme.token.mint(A, 10))).toEqual([cell(5, 0, 10)]);
    await issuer.write('A');
    expect(await only('CellSet', acme.token.mint(A, 20))).toEqual([cell(1, 1, 20)]);
    await acme.token.mint(A, 30);
    expect(await only('CellSet', acme.token.burn(A, 15))).toEqual([cell(5, 0, 0), cell(1, 2, 25)]);
    expect(await Promise.all([key(5, 0), key(1, 1), key(1, 2)].map((lot) => lots.cell(INVESTOR, lot)))).toEqual([
      0n,
      20n,
      25n,
    ]);
    await travelTo(START + DAY - 1);
    expect(await lots.lockedOf(INVESTOR)).toBe(45n);
    await travelTo(START + DAY);
    expect(await lots.lockedOf(INVESTOR)).toBe(0n);
  });

  test('can all be struck by one burn, within the gas that its hook gets', async () => {
    const lots = await holdFor({ seconds: DAY });
    await acme.mintMany(A, 1, 512);
    expect(await only('CellSet', acme.token.burn(A, 512))).toHaveLength(512);
    expect(await lots.lockedOf(INVESTOR)).toBe(0n);
  });

  test('are at most 512 unreleased, which a free mint, a strike or a release gets past', async () => {
    await holdFor({ seconds: DAY, among: US });
    await issuer.write('A', undefined, { country: 'US' });
    await acme.mintMany(A, 1, 512);
    await expectError(acme.token.mint(A, 1), 'RuleRefused', 'holding-period');
    await acme.token.burn(A, 1);
    await acme.token.mint(A, 1);
    await issuer.write('A');
    expect(await only('CellSet', acme.token.mint(A, 7))).toEqual([]);
    await expectError(acme.transfer(A, B, 8), 'RuleRefused', 'holding-period');

    await issuer.write('A', undefined, { country: 'US' });
    await travelTo(START + DAY);
    await acme.mintMany(A, 1, 3);
    expect([await acme.token.verifyTransfer(A, B, 519), await acme.token.verifyTransfer(A, B, 520)]).toEqual([
      true,
      false,
    ]);
  });
});

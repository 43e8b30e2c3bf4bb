import { MissingState, callKey, eligibility, eligibilityCalls, needsOf, usesCensus } from '@gatehouse/modules';
import { toBeHex } from 'ethers';
import { Book, KYC, START, addressOf, bookWith, is, option, rule } from './book';

const gatesOf = ({ reasons }: { reasons: { code: string; party?: string }[] }) =>
  reasons.map(({ code, party }) => [code, party].join(' ').trim());

describe('gates', () => {
  test('no-policy is reported alone, and does not stop a burn', () => {
    const book = bookWith({ A: 10 });
    book.policy = null;
    book.state.paused = true;
    expect(book.send('A', 'X', 11)).toMatchObject({
      maxAmount: 0n,
      allowedFrom: null,
      reasons: [{ code: 'no-policy' }],
    });
    expect(gatesOf(book.force('A', 'B', 1))).toEqual(['no-policy']);
    expect(book.burn('A', 10).allowed).toBe(true);
  });

  test('each operation meets its own gates', () => {
    const book = bookWith({ A: 10 });
    book.use([], KYC, { checkSpender: true });
    book.state.paused = true;
    book.wallet('A').frozen = 4n;
    for (const ref of 'ABC') {
      book.investor(ref, { kycLevel: 0 });
      book.wallet(ref).blocked = true;
    }
    const receiver = ['blocked receiver', 'not-eligible receiver'];
    expect(gatesOf(book.send('A', 'B', 7, 'C'))).toEqual([
      ...['paused', 'blocked sender', 'not-eligible sender', ...receiver],
      ...['blocked spender', 'not-eligible spender', 'frozen sender'],
    ]);
    expect(gatesOf(book.mint('B', 0))).toEqual(['paused', ...receiver]);
    expect(gatesOf(book.force('A', 'B', 11))).toEqual([...receiver, 'insufficient-balance sender']);
    expect(gatesOf(book.burn('A', 7))).toEqual([]);
    expect(book.wallet('A')).toMatchObject({ balance: 3n, frozen: 3n });
  });

  test('a short balance hides the freeze and the rules, but maxAmount still obeys them', () => {
    const book = bookWith({ A: '10.5' }, [rule('transfer-limits', { max: '7' })], 2);
    book.wallet('A').frozen = 250n;
    expect(book.send('A', 'B', '10.51')).toMatchObject({
      messages: ["The sender's wallet holds 10.5, and the amount is 10.51."],
      maxAmount: 700n,
    });
    expect(book.send('A', 'B', '8.01').messages).toEqual([
      "The sender's wallet holds 10.5 with 2.5 frozen, so 8 can move, and the amount is 8.01.",
      'The amount is 8.01, and the maximum is 7.',
    ]);
  });

  test("a move of nothing, or between one investor's wallets, skips the rules", () => {
    const book = bookWith({ A: 10 }, [rule('deny')]);
    book.link('A2', 'A');
    expect(book.send('A', 'B', 0)).toMatchObject({ allowed: true, maxAmount: 0n });
    expect(book.send('A', 'A2', 4)).toMatchObject({ allowed: true, maxAmount: 10n });
    expect(book.investor('A').holding).toBe(10n);
  });

  test('the supply stays below 10^48 base units, which is no bound to report', () => {
    const book = bookWith({ A: '9'.repeat(47) + '8' });
    expect(gatesOf(book.mint('A', 2))).toEqual(['supply-limit']);
    expect(book.mint('A', 1)).toMatchObject({ allowed: true, maxAmount: null });
    expect(book.mint('A', 1).maxAmount).toBe(0n);
  });
});

describe('conditions', () => {
  const claim = (attester: string, expiresAt: number | null = null) => ({ topic: 'kyb', attester, expiresAt });
  const twoOf = is('claim', { topic: 'kyb', attesters: ['a', 'b'], min: 2 });

  test.each([
    [is('kyc-level', { min: 2 }), { kycLevel: 2, kycExpiresAt: START + 1 }, null],
    [is('kyc-level', { min: 2 }), {}, 'its KYC level is 1, and 2 is needed'],
    [is('kyc-level', { min: 1 }), { kycExpiresAt: START }, 'its KYC expired at 2030-01-01T00:00:00Z'],
    [is('kyc-level', { min: 1 }), { kycExpiresAt: null }, 'its KYC has no expiry date'],
    [is('country', { allow: ['US'] }), {}, 'its country, DE, is not among those allowed'],
    [is('country', { deny: ['de'] }), {}, 'its country, DE, is denied'],
    [is('country', { deny: ['US'] }), { country: null }, 'it has no country on record'],
    [is('accredited'), {}, 'it is not accredited'],
    [is('accredited', { is: false }), {}, null],
    [is('allowlist', { list: 'staff' }), { lists: ['board'] }, 'it is not on the list "staff"'],
    [is('allowlist', { list: 'staff', absent: true }), { lists: ['staff'] }, 'it is on the list "staff"'],
    [twoOf, { claims: [claim('a'), claim('b', START + 1)] }, null],
    [
      twoOf,
      { claims: [claim('a'), claim('a'), claim('b', START), claim('c')] },
      'it has a live "kyb" claim from 1 trusted attester, and needs 2',
    ],
  ])('%j with %j', (condition, facts, why) => {
    const book = new Book();
    book.investor('A', facts);
    book.use([], [option('only', condition)]);
    expect(book.mint('A', 1).messages).toEqual(why ? [`The receiver is not eligible: for "only", ${why}.`] : []);
    expect(book.mint('X', 1).messages).toEqual([
      'The receiver is not eligible: for "only", its wallet is linked to no investor.',
    ]);
  });

  const contract = addressOf('outside');
  const word = (value: number) => ({ success: true, data: toBeHex(value, 32) });

  test.each([
    [is('sbt', { contract }), word(1), true],
    [is('sbt', { contract }), word(0), false],
    [is('sbt', { contract }), word(2), null],
    [is('sbt', { contract, standard: 'erc721' }), word(2), true],
    [is('sbt', { contract, standard: 'erc721' }), { success: true, data: '0x01' }, null],
    [is('sanctions-oracle', { contract }), word(0), true],
    [is('sanctions-oracle', { contract }), word(1), false],
    [is('sanctions-oracle', { contract }), { ...word(0), success: false }, null],
    [is('sanctions-oracle', { contract }), { success: true, data: '0x' }, null],
  ])('%j reads %j as %s: eligibility needs true, and `when` anything but false', (condition, answer, truth) => {
    const book = bookWith({});
    book.use([rule('deny', {}, { on: ['mint'], when: { receiver: [condition] } })], [option('outside', condition)]);
    expect(() => book.mint('A', 1)).toThrow(MissingState);
    const calls = eligibilityCalls(book.policy, [addressOf('A')]);
    book.state.answers.set(callKey(calls[0]), answer);
    expect(book.mint('A', 1).reasons.map(({ code }) => code)).toEqual([
      ...(truth === true ? [] : ['not-eligible']),
      ...(truth === false ? [] : ['deny']),
    ]);
  });

  test('one wallet is shown how it stands against each option', () => {
    const book = bookWith({});
    book.use([], [option('pros', is('accredited'), is('country', { allow: ['DE'] })), ...KYC]);
    expect(eligibility(book.policy, book.state, addressOf('A'), START)).toEqual({
      eligible: true,
      options: [
        { name: 'pros', met: false, unmet: [{ module: 'accredited', message: 'it is not accredited' }] },
        { name: 'kyc', met: true, unmet: [] },
      ],
    });
  });

  test('waiting helps when a claim that must be absent expires, unless KYC ends first', () => {
    const book = bookWith({ A: 1 });
    book.use(
      [],
      [option('clean', is('kyc-level', { min: 1 }), is('claim', { topic: 'kyb', attesters: ['a'], absent: true }))],
    );
    book.investor('B', { claims: [claim('a', START + 50)] });
    book.investor('A', { kycExpiresAt: START + 51 });
    expect(book.send('A', 'B', 1).allowedFrom).toBe(START + 50);
    book.investor('A', { kycExpiresAt: START + 50 });
    expect(book.send('A', 'B', 1).allowedFrom).toBeNull();
  });
});

test('the caller is told what to load, and a census that is needed and missing is a fault', () => {
  const book = bookWith({ A: 5, B: 5 }, [
    rule('max-holders', { max: 9, perCountry: true, among: [is('allowlist', { list: 'staff', absent: true })] }),
    rule('volume-limit', { max: '9', period: 100, periods: 3 }),
    rule('reserve-cap', { feed: addressOf('feed'), maxAge: 1 }),
  ]);
  const move = (to: string) => book.moveOf('transfer', { from: 'A', to }, 1);
  expect(needsOf(book.policy, [move('B')])).toEqual({
    census: { country: true, accredited: false, lists: ['staff'] },
    calls: [],
    cells: [{ rule: 'volume-limit', fromKey: BigInt(START / 100 - 2) }],
  });
  book.state.census = null;
  expect(['B', 'C'].map((to) => usesCensus(book.policy, book.state, move(to)))).toEqual([false, true]);
  expect(book.send('A', 'B', 1).allowed).toBe(true);
  expect(() => book.send('A', 'C', 1)).toThrow(MissingState);
});

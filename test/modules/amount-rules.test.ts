import { builtInModules, callKey, needsOf } from '@gatehouse/modules';
import { concat, toBeHex } from 'ethers';
import { Book, KYC, START, addressOf, bookWith, is, rule } from './book';

const US = [is('country', { allow: ['US'] })];

// A holds 100 and B holds 30. Each row: a rule, an amount that A may just send to B, one that it may not, and why.
test.each([
  [rule('transfer-limits', { min: '5' }), '5', '4.99', 'The amount is 4.99, and the minimum is 5.', 10000n],
  [rule('transfer-limits', { max: '5' }), '5', '5.01', 'The amount is 5.01, and the maximum is 5.', 500n],
  [rule('granularity', { step: '0.3' }), '0.9', '1', 'The amount is 1, which is not a multiple of 0.3.', 9990n],
  [
    rule('whole-balance'),
    '100',
    '99.99',
    "The amount is 99.99, and only the sender's whole holding of 100 may move.",
    10000n,
  ],
  [rule('max-balance', { max: '100' }), '70', '90', 'The receiver would hold 120, and the cap is 100.', 7000n],
  [
    rule('min-holding', { min: '40' }),
    '10',
    '9.99',
    'The receiver would hold 39.99, and the minimum holding is 40.',
    10000n,
  ],
  [
    rule('min-holding', { min: '40' }),
    '60',
    '60.01',
    'The sender would keep 39.99, and the minimum holding is 40.',
    10000n,
  ],
  [
    rule('max-ownership', { percent: '33.3' }),
    '13.29',
    '13.3',
    'The receiver would hold 43.3 of a supply of 130, and the cap is 33.3%, or 43.29.',
    1329n,
  ],
  [rule('min-holders', { min: 2 }), '99.99', '100', 'The token would have 1 holder, and the minimum is 2.', 9999n],
  [
    rule('volume-limit', { percent: '10' }),
    '13',
    '13.01',
    'The sender would have sent 13.01 in all, and the limit is 13 (10% of the supply).',
    1300n,
  ],
])('%j passes %s and refuses %s', (entry, passing, failing, message, maxAmount) => {
  const book = bookWith({ A: 100, B: 30 }, [{ ...entry, id: 'mine' }], 2);
  expect(book.send('A', 'B', failing)).toMatchObject({
    reasons: [{ code: entry.module, rule: 'mine', message }],
    maxAmount,
    allowedFrom: null,
  });
  expect(book.send('A', 'B', passing)).toMatchObject({ allowed: true, maxAmount, allowedFrom: null });
});

test('maxAmount is found where the allowed amounts have gaps', () => {
  const steps = [rule('granularity', { step: '4' }), rule('granularity', { step: '6' }, { id: 'six' })];
  const book = bookWith({ A: 100, B: 30 }, [...steps, rule('min-holding', { min: '30' })]);
  expect(book.send('A', 'B', 1).maxAmount).toBe(60n);
  expect(book.mint('B', 1).maxAmount).toBeNull();
  book.use([...steps, rule('whole-balance')]);
  expect(book.send('A', 'B', 1).maxAmount).toBe(0n);
});

test("a rule's ceiling does not bound a party that it exempts", () => {
  const capped = {
    ...builtInModules.find('max-balance'),
    name: 'capped',
    subject: 'each party',
    prepare: () => ({
      ceiling: () => 10n,
      limits: () => [{ allows: [{ max: 10n }], party: 'receiver', message: () => 'Too much.' }],
    }),
  };
  const book = new Book(0, builtInModules.with([{ ...capped, bytecode: '0x00' }]));
  for (const ref of 'ABC') book.investor(ref);
  book.use();
  book.mint('A', 100);
  book.use([rule('capped', { max: '10' }, { exempt: ['B'] })]);
  expect(book.send('A', 'B', 5)).toMatchObject({ allowed: true, maxAmount: 100n });
  expect(book.send('A', 'C', 5)).toMatchObject({ allowed: true, maxAmount: 10n });
  expect(book.send('A', 'C', 11)).toMatchObject({ allowed: false, messages: ['Too much.'] });
});

test('an exemption is for the subject alone: each party for itself, and the receiver of a mint', () => {
  const book = bookWith({ A: 100 }, [
    rule('min-holding', { min: '60' }, { exempt: ['A'] }),
    rule('granularity', { step: '7' }, { exempt: ['B'] }),
  ]);
  expect(book.send('A', 'B', 50).reasons).toMatchObject([
    { code: 'min-holding', party: 'receiver' },
    { code: 'granularity', party: 'sender' },
  ]);
  expect(book.mint('B', 60).allowed).toBe(true);
  expect(book.mint('A', 1).reasons).toMatchObject([{ code: 'granularity', party: 'receiver' }]);
});

test('a group cap counts mints against the supply after them, and unknown countries as inside', () => {
  const book = bookWith({ A: 75, B: 5 }, [rule('group-ownership', { among: US, percent: '25' }, { on: ['mint'] })]);
  book.investor('B', { country: null });
  book.investor('C', { country: 'US' });
  expect(book.mint('C', 21)).toMatchObject({
    messages: ['The holders who are in US would hold 26 of a supply of 101, and the cap is 25%, or 25.'],
    maxAmount: 20n,
  });
  expect(book.send('A', 'C', 75).allowed).toBe(true);
});

test('perCountry counts each country, and the unknown one, by itself', () => {
  const book = bookWith({ A: 10 }, [rule('max-holders', { max: 1, perCountry: true })]);
  book.investor('C', { country: null });
  book.investor('D', { country: null });
  expect(book.send('A', 'B', 9)).toMatchObject({
    messages: ['The token would have 2 holders (country DE), and the cap is 1.'],
    maxAmount: 10n,
  });
  expect(book.send('A', 'C', 1).allowed).toBe(true);
  expect(book.send('A', 'D', 9)).toMatchObject({
    messages: ['The token would have 2 holders (country unknown), and the cap is 1.'],
    maxAmount: 0n,
  });
});

test('mints that each fit a cap do not fit it together', () => {
  const book = bookWith({}, [rule('supply-cap', { max: '100' }), rule('max-holders', { max: 2 })]);
  expect(
    [book.mint('A', 60), book.mint('B', 41), book.mint('B', 39), book.mint('C', 1)].map((v) => v.messages),
  ).toEqual([
    [],
    ['The supply would be 101, and the cap is 100.'],
    [],
    ['The token would have 3 holders, and the cap is 2.'],
  ]);
});

describe('reserve-cap', () => {
  const feed = addressOf('feed');
  function mintAgainst(amount: string, answer: bigint, updatedAt: number | bigint, decimals = 8, words = 5) {
    const book = bookWith({ A: 10 }, [rule('reserve-cap', { feed, maxAge: 3600 })], 2);
    const [round, scale] = needsOf(book.policy, [book.moveOf('mint', { to: 'A' }, 1)]).calls;
    const data = [0, BigInt.asUintN(256, answer), 0, updatedAt, 0].slice(0, words).map((word) => toBeHex(word, 32));
    book.state.answers.set(callKey(round), { success: true, data: concat(data) });
    book.state.answers.set(callKey(scale), { success: true, data: toBeHex(decimals, 32) });
    return book.mint('A', amount);
  }

  test("rounds the reserves down to the token's decimals", () => {
    expect(mintAgainst('2.34', 12_3499_9999n, START - 3600).allowed).toBe(true);
    expect(mintAgainst('2.35', 12_3499_9999n, START)).toMatchObject({
      messages: ['The supply would be 12.35, and the reserves are 12.34.'],
      maxAmount: 234n,
    });
  });

  test.each([
    [[99n, START - 3601, 0], 'was last updated at 2029-12-31T22:59:59Z, and may be at most 1 hour old', null],
    [[99n, START + 5, 0], 'dates its answer in the future', START + 5],
    [[99n, 2n ** 255n, 0], 'dates its answer in the future', null],
    [[-1n, START, 0], 'reports negative reserves', null],
    [[99n, START, 37], 'gave no usable answer', null],
    [[99n, START, 0, 4], 'gave no usable answer', null],
  ] as [[bigint, number, number], string, number | null][])(
    'refuses a bad feed, case %#',
    (answer, fault, allowedFrom) => {
      expect(mintAgainst('1', ...answer)).toMatchObject({
        messages: [`The reserve feed ${feed} ${fault}.`],
        maxAmount: 0n,
        allowedFrom,
      });
    },
  );
});

describe('manual-approval', () => {
  function approved(to: string, ...modes: string[]) {
    const book = bookWith({ A: 100 });
    book.link('A2', 'A');
    book.use(
      modes.map((mode) => rule('manual-approval', { mode }, { id: mode })),
      KYC,
    );
    const approval = { from: addressOf('A'), to: addressOf(to), allowance: 10n, expiresAt: START + 1 };
    book.state.approvals.push(approval);
    return { book, approval };
  }

  test('required: a live approval of these two wallets must cover the amount', () => {
    const { book } = approved('B', 'required');
    expect(book.send('A', 'C', 1).messages).toEqual([
      'The transfer needs an approval, and these two wallets have none.',
    ]);
    expect(book.send('A', 'B', 4).allowed).toBe(true);
    expect(book.send('A', 'B', 7).messages).toEqual([
      'The amount is 7, and the approval of these two wallets covers 6.',
    ]);
    book.now += 1;
    expect(book.send('A', 'B', 1).messages).toEqual([
      'The approval of these two wallets expired at 2030-01-01T00:00:01Z.',
    ]);
  });

  test('a waiver admits a stranger, but not past a block or in a move that skips the rules', () => {
    const { book } = approved('X', 'waiver');
    expect(book.send('A', 'X', 11)).toMatchObject({ reasons: [{ code: 'not-eligible' }], maxAmount: 10n });
    expect([book.send('A', 'X', 0), book.force('A', 'X', 1), book.send('A', 'X', 3)].map((v) => v.allowed)).toEqual([
      false,
      false,
      true,
    ]);
    book.wallet('X').blocked = true;
    expect(book.send('A', 'X', 1).reasons).toMatchObject([{ code: 'blocked' }]);
  });

  test.each([
    ['B', ['waiver'], 10n],
    ['X', ['waiver'], 7n],
    ['X', ['waiver', 'required'], 7n],
  ])('is drawn down only when needed, and once: to %s under %j', (to, modes, left) => {
    const { book, approval } = approved(to, ...modes);
    book.send('A', to, 3);
    expect(approval.allowance).toBe(left);
  });
});

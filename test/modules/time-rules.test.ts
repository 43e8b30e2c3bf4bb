import { DAY, type Lockup, formatTime, lockedBy, lotsOf } from '@gatehouse/modules';
import fc from 'fast-check';
import { START, bookWith, is, rule } from './book';

const at = (seconds: number) => formatTime(START + seconds);
const lockup = (amount: number, fields: Partial<Lockup>): Lockup => {
  const { duration = 100 } = fields;
  return { amount: BigInt(amount), start: START, duration, step: duration, cliff: 0, struck: 0n, ...fields };
};
const blackout = (start: number, end: number, every?: number) =>
  rule('blackout', { start: at(start), end: at(end), every }, { id: `b${start}.${end}.${every}` });

describe('lockups', () => {
  test.each([
    [-1, 100n],
    [49, 100n],
    [50, 60n],
    [79, 60n],
    [80, 20n],
    [99, 20n],
    [100, 0n],
  ])('at second %i, %s is locked', (second, locked) => {
    expect(lockedBy(lockup(100, { step: 40, cliff: 50 }), START + second)).toBe(locked);
  });

  test('add up, and the second of release is found among years of one-second steps', () => {
    const book = bookWith({ A: 1000 }, [rule('lockup')]);
    book.investor('A').lockups = [lockup(1000, { duration: 1e9, step: 1 }), lockup(500, { duration: 10 })];
    expect(book.send('A', 'B', 333)).toMatchObject({
      messages: ['The sender would keep 667, and its lockups still lock 1500.'],
      maxAmount: 0n,
      allowedFrom: START + 333e6,
    });
  });

  test('a burn takes free tokens first, then strikes the last lockup first, bound by a rule or not', () => {
    const book = bookWith({ A: 100 });
    const lockups = (book.investor('A').lockups = [lockup(50, {}), lockup(30, {})]);
    book.burn('A', 20);
    expect(lockups.map(({ struck }) => struck)).toEqual([0n, 0n]);
    book.force('A', 'B', 45);
    expect(lockups.map(({ struck }) => struck)).toEqual([15n, 30n]);
  });
});

describe('holding-period', () => {
  const terms = [{ seconds: 10 }, { seconds: 50, among: [is('accredited')] }];
  const lots = (book: ReturnType<typeof bookWith>) =>
    lotsOf(book.investor('A').cells.get('holding-period')!, book.now).map(({ release, amount }) => [
      release - START,
      amount,
    ]);

  test('locks each mint for the longest term that matched then, and strikes the latest release first', () => {
    const book = bookWith({ A: 5 }, [rule('holding-period', { terms })]);
    book.investor('A', { accredited: true });
    book.mint('A', 20);
    book.investor('A', { accredited: false });
    book.mint('A', 30);
    expect(book.send('A', 'B', 36)).toMatchObject({
      messages: ['The sender would keep 19, and the holding period still locks 50.'],
      maxAmount: 5n,
      allowedFrom: START + 50,
    });
    expect(book.send('A', 'B', 35).allowedFrom).toBe(START + 10);
    book.burn('A', 26);
    expect(lots(book)).toEqual([[10, 29n]]);
  });

  test('refuses a 513th unreleased lot until one is released', () => {
    const book = bookWith({}, [rule('holding-period', { terms })]);
    for (let count = 0; count < 512; count += 1) book.mint('A', 1);
    expect(book.mint('A', 1)).toMatchObject({
      messages: ['The receiver would have 513 unreleased lots, and the most is 512.'],
      maxAmount: 0n,
      allowedFrom: START + 10,
    });
  });
});

test('volume leaves the window period by period', () => {
  const book = bookWith({ A: 100 }, [rule('volume-limit', { max: '12', period: DAY, periods: 3 })]);
  book.send('A', 'B', 5);
  book.now += 3 * DAY - 1;
  book.send('A', 'B', 7);
  expect(book.send('A', 'B', 5)).toMatchObject({
    messages: ['The sender would have sent 17 within 3 periods of 1 day, and the limit is 12.'],
    allowedFrom: START + 3 * DAY,
  });
  expect([6, 13].map((amount) => book.send('A', 'B', amount).allowedFrom)).toEqual([START + 5 * DAY, null]);
});

test('holder dates refuse each party by itself, and the later one decides', () => {
  const book = bookWith({ A: 1 }, [rule('holder-dates')]);
  book.investor('A').canSendAfter = START + 5;
  book.investor('B').canReceiveAfter = START + 9;
  expect(book.send('A', 'B', 1)).toMatchObject({
    messages: [`The sender may not send before ${at(5)}.`, `The receiver may not receive before ${at(9)}.`],
    allowedFrom: START + 9,
  });
});

test("a rule stops applying when its `when` expires, and that is the move's first chance", () => {
  const claimed = [is('claim', { topic: 'insider', attesters: ['counsel'] })];
  const book = bookWith({ A: 1 }, [rule('deny', { until: at(90) }, { when: { sender: claimed } })]);
  book.investor('A', { claims: [{ topic: 'insider', attester: 'counsel', expiresAt: START + 40 }] });
  expect(book.send('A', 'B', 1)).toMatchObject({
    messages: [`Transfers between these parties are barred until ${at(90)}.`],
    allowedFrom: START + 40,
  });
});

describe('blackouts', () => {
  function firstChance(...rules: object[]) {
    const book = bookWith({ A: 1 }, rules);
    for (const ref of 'AB') book.investor(ref, { kycExpiresAt: START + 2e11 });
    const { allowed, allowedFrom } = book.send('A', 'B', 1);
    return allowed ? 0 : allowedFrom && allowedFrom - START;
  }

  test('repeat forward only, and name the repeat that refuses', () => {
    expect(firstChance(blackout(10, 15, 10))).toBe(0);
    expect(bookWith({ A: 1 }, [blackout(-22, -17, 10)]).send('A', 'B', 1).messages).toEqual([
      `A blackout lasts from ${at(-2)} until ${at(3)}.`,
    ]);
  });

  test('that leave no gap between them never open', () => {
    expect(firstChance(blackout(0, 1, 2), blackout(1, 2, 2), blackout(0, 1, 999_983))).toBeNull();
    expect(firstChance(blackout(0, 5, 5))).toBeNull();
  });

  test('that are each open for one second are all open only at the end of their common period', () => {
    const openOnce = (periods: number[]) => firstChance(...periods.map((every) => blackout(0, every - 1, every)));
    expect(openOnce([2, 3, 5, 7, 11, 13, 17, 19, 23, 29])).toBe(6_469_693_230 - 1);
    expect(openOnce([86_399, 86_400])).toBe(86_399 * 86_400 - 1);
  });

  test('that are too tangled to solve end the search with no answer', () => {
    const periods = [1009, 1013, 1019, 1021, 1031, 1033, 1039, 1049, 1051, 1061, 1063, 1069];
    const tangled = periods.flatMap((every, index) => [
      blackout(-(index ** 3), 900 - index ** 3, every),
      blackout(-(index ** 4), 1800 - index ** 4, 2 * every + 1),
    ]);
    expect(firstChance(...tangled)).toBeNull();
  });

  test('open at the second that a count finds', () => {
    const cycle = fc.tuple(fc.integer({ min: -30, max: 30 }), fc.integer({ min: 2, max: 12 }), fc.nat(99));
    const property = fc.property(fc.uniqueArray(cycle, { maxLength: 6, selector: ([start]) => start }), (cycles) => {
      const spans = cycles.map(([start, every, seed]) => [start, 1 + (seed % (every - 1)), every]);
      const closed = (time: number) =>
        spans.some(([start, length, every]) => time >= start && (time - start) % every < length);
      let first = 0;
      while (first < 28_000 && closed(first)) first += 1;
      const rules = spans.map(([start, length, every]) => blackout(start, start + length, every));
      expect(firstChance(...rules)).toBe(first < 28_000 ? first : null);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

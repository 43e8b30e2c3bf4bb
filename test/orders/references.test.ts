import fc from 'fast-check';
import { parseCurrency, totalOf } from '../../libs/domain/src/orders/money';
import { newReference, referencesIn } from '../../libs/domain/src/orders/reference';

const SEEDED = { seed: 11_649, numRuns: 300 };
const REFERENCE = 'RF790123456789BC';

test('a new reference is a creditor reference of ISO 11649', () => {
  const reference = newReference();
  const digits = (reference.slice(4) + reference.slice(0, 4)).replace(/[A-Z]/g, (letter) =>
    String(letter.charCodeAt(0) - 55),
  );
  expect(reference).toMatch(/^RF\d{2}[0-9A-Z]{12}$/);
  expect(BigInt(digits) % 97n).toBe(1n);
});

test('it is found in any case, with anything around it and any separators in it', () => {
  const piece = fc.record({ lower: fc.boolean(), gap: fc.constantFrom('', ' ', '-', '\r\n', '/', '.', '\u00a0') });
  const pieces = fc.array(piece, { minLength: 16, maxLength: 16 });
  fc.assert(
    fc.property(fc.string(), pieces, fc.string(), (before, changes, after) => {
      const typed = changes.map(
        ({ lower, gap }, index) => (lower ? REFERENCE[index].toLowerCase() : REFERENCE[index]) + gap,
      );
      expect(referencesIn(before + typed.join('') + after)).toEqual([REFERENCE]);
    }),
    SEEDED,
  );
});

test('O for 0, l for 1, full-width letters and a repeat make no difference', () => {
  const wide = [...REFERENCE].map((character) => String.fromCharCode(character.charCodeAt(0) + 0xfee0)).join('');
  for (const text of [REFERENCE.replace('01', 'Ol'), wide, `RF RF12 ${REFERENCE} ${REFERENCE}`]) {
    expect(referencesIn(text)).toEqual([REFERENCE]);
  }
});

test('a wrong digit, two that are swapped, or a cut end is no reference', () => {
  const typos = [REFERENCE.slice(0, -1)];
  for (let at = 4; at < 13; at += 1) {
    const [before, after] = [REFERENCE.slice(0, at), REFERENCE.slice(at + 1)];
    typos.push(before + after[0] + REFERENCE[at] + after.slice(1));
    for (const digit of '0123456789'.replace(REFERENCE[at], '')) typos.push(before + digit + after);
  }
  expect(typos.flatMap(referencesIn)).toEqual([]);
});

test.each([
  [10n ** 19n, 18, '12.5', 'EUR', '125'],
  [1n, 18, '0.000000000000000001', 'EUR', '0.01'],
  [3n, 0, '0.333', 'USD', '1'],
  [150n, 2, '101', 'JPY', '152'],
  [1n, 0, '1.2341', 'KWD', '1.235'],
])('%s units of %i decimals at %s %s cost %s', (units, decimals, price, currency, total) => {
  expect(totalOf(units, decimals, price, currency)).toBe(total);
});

test('a currency is a code of ISO 4217, in any case', () => {
  expect(parseCurrency('chf')).toBe('CHF');
  for (const code of ['EURO', 'ABC', '€', 978]) expect(() => parseCurrency(code)).toThrow('ISO 4217');
});

import {
  AMOUNT_LIMIT,
  COUNTRIES,
  InvalidValue,
  LATEST_TIME,
  WHOLE,
  countryCode,
  countryNumber,
  formatAddress,
  formatAmount,
  formatTime,
  parseAddress,
  parseAmount,
  parseCountry,
  parseName,
  parsePercent,
  parseTime,
} from '@gatehouse/modules';
import fc from 'fast-check';

describe('amounts', () => {
  test.each([
    ['0', 0, 0n],
    ['1.5', 2, 150n],
    ['0.000000000000000001', 18, 1n],
    ['007.500', 1, 75n],
    ['9'.repeat(48), 0, AMOUNT_LIMIT - 1n],
  ])('%s with %i decimals is exact', (text, decimals, units) => {
    expect(parseAmount(text, decimals)).toBe(units);
  });

  test.each(['', '-1', '+1', '1e3', '1.', '.5', ' 1', '1\n', '1,000', '0x10', '١', 5, null])(
    '%j is no amount',
    (text) => {
      expect(() => parseAmount(text, 2)).toThrow(
        new InvalidValue('must be a decimal string with no sign or exponent, such as "100" or "0.5"'),
      );
    },
  );

  test('nothing is rounded, and nothing reaches 10^48 base units', () => {
    expect(() => parseAmount('1.001', 2)).toThrow('has 3 decimals, and the token has 2');
    expect(() => parseAmount('0.5', 0)).toThrow('has 1 decimal, and the token has 0');
    expect(() => parseAmount(`1${'0'.repeat(30)}`, 18)).toThrow('must be below 10^30');
    expect(() => parseAmount(`0.${'0'.repeat(1e6)}1`, 18)).toThrow('has 1000001 decimals');
  });

  test('what is written has no trailing zeros, and reads back the same', () => {
    const property = fc.property(fc.bigInt(0n, AMOUNT_LIMIT - 1n), fc.nat(18), (units, decimals) => {
      const text = formatAmount(units, decimals);
      expect(text).toMatch(/^(0|[1-9]\d*)(\.\d*[1-9])?$/);
      expect(parseAmount(text, decimals)).toBe(units);
    });
    fc.assert(property, { seed: 1 });
  });

  test('a percentage runs from 0 to 100, with up to 18 decimals', () => {
    expect(['0', '9.9', '100.0'].map(parsePercent)).toEqual([0n, (WHOLE * 99n) / 1000n, WHOLE]);
    expect(() => parsePercent('100.000000000000000001')).toThrow('must be at most 100');
    expect(() => parsePercent('0.0000000000000000001')).toThrow('must have at most 18 decimals');
    expect(() => parsePercent(9.9)).toThrow('must be a decimal string, such as "9.9" for 9.9%');
  });
});

describe('times', () => {
  test.each([
    ['1970-01-01', '1970-01-01T00:00:00Z'],
    ['2028-02-29', '2028-02-29T00:00:00Z'],
    ['2030-06-01t09:30:00z', '2030-06-01T09:30:00Z'],
    ['2030-06-01T09:30:00.999Z', '2030-06-01T09:30:00Z'],
    ['2030-01-01T00:00:00+05:30', '2029-12-31T18:30:00Z'],
    ['2030-01-01T23:00:00-01:00', '2030-01-02T00:00:00Z'],
  ])('%s is %s', (text, written) => {
    expect(formatTime(parseTime(text))).toBe(written);
  });

  test('the last time fits 40 bits', () => {
    expect(parseTime('9999-12-31T23:59:59Z')).toBe(LATEST_TIME);
    expect(LATEST_TIME).toBeLessThan(2 ** 40);
  });

  test.each([
    ['2030-02-30', 'names a day that does not exist: 2030-02-30'],
    ['2100-02-29', 'names a day that does not exist: 2100-02-29'],
    ['2030-13-01', 'names a day that does not exist: 2030-13-01'],
    ['2030-01-01T24:00:00Z', 'names a time of day or an offset that does not exist'],
    ['2030-01-01T00:00:00+24:00', 'names a time of day or an offset that does not exist'],
    ['1969-12-31T23:59:59Z', 'must be in the years 1970 to 9999'],
    ['0099-01-01', 'must be in the years 1970 to 9999'],
    ['9999-12-31T23:59:59-00:01', 'must be in the years 1970 to 9999'],
    ['2030-01-01T00:00:00', 'must be a date or an RFC 3339 time'],
    ['99999-01-01', 'must be a date or an RFC 3339 time'],
    [1893456000, 'must be a date or an RFC 3339 time'],
  ])('%j is refused', (text, message) => {
    expect(() => parseTime(text)).toThrow(message);
  });
});

test('an address comes in lower case or EIP-55, and goes out in EIP-55', () => {
  const address = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed';
  expect([address, address.toLowerCase()].map(parseAddress)).toEqual([address, address]);
  expect(() => parseAddress(address.replace('aA', 'Aa'))).toThrow('has a wrong EIP-55 checksum');
  expect(() => parseAddress(`0x${address.slice(2).toUpperCase()}`)).toThrow('has a wrong EIP-55 checksum');
  expect(() => parseAddress(address.slice(2))).toThrow('must be an address: 0x and 40 hexadecimal digits');
  // Also once it has been written, and so is remembered.
  formatAddress(`0x${'0'.repeat(40)}`);
  expect(() => parseAddress(`0x${'0'.repeat(40)}`)).toThrow('must not be the zero address');
});

test('every country has a number of its own that fits 10 bits', () => {
  const numbers = COUNTRIES.map(countryNumber);
  expect(numbers.map(countryCode)).toEqual(COUNTRIES);
  expect(numbers.filter((number) => !(number > 0 && number < 1024))).toEqual([]);
  expect([countryNumber('US'), countryNumber(null), countryCode(0), parseCountry('de')]).toEqual([840, 0, null, 'DE']);
  expect(() => parseCountry('UK')).toThrow('"UK" is none; did you mean "GB"?');
  expect(() => parseCountry('DEU')).toThrow('must be a two-letter ISO 3166 country code');
});

test('a name is short, and safe in a URL', () => {
  expect(parseName('a'.repeat(64))).toHaveLength(64);
  for (const name of ['', 'a'.repeat(65), '..', 'a/b', 'a\0', '__proto__'])
    expect(() => parseName(name)).toThrow(InvalidValue);
});

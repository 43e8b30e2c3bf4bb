import { addressText, amount, boolean, type ColumnType, country, reference, span, time } from '@gatehouse/files';
import type { ReadOptions } from '@gatehouse/files';
import { COUNTRIES } from '@gatehouse/modules';
import { finding, read, seconds } from './reading';
import { type Value, workbook } from './workbook';

async function column(type: ColumnType<unknown>, cells: Value[], options: ReadOptions & { separator?: string } = {}) {
  const { separator = ';' } = options;
  const rows = [['id', 'value'], ...cells.map((cell, index) => [`r${index}`, cell])];
  const isText = cells.every((cell) => typeof cell === 'string');
  const file = isText
    ? rows.map((row) => row.map((cell) => `"${cell}"`).join(separator)).join('\n')
    : await workbook(rows);
  const { entries, ...findings } = await read(file, { id: { type: reference }, value: { type } }, options);
  return { values: entries.map(({ value }) => value), ...findings };
}

const refusal = (words: string | RegExp) => ({ values: [], faults: [finding(2, 'value', words)] });

describe('dates', () => {
  it.each<[Value, string]>([
    ['2030-01-02', '2030-01-02T00:00:00Z'],
    ['2030-01-02 09:30', '2030-01-02T09:30:00Z'],
    ['2030-01-02T09:30:15.250+05:30', '2030-01-02T04:00:15Z'],
    ['2030-01-02 09:30:00 -0100', '2030-01-02T10:30:00Z'],
    ['2030/1/2', '2030-01-02T00:00:00Z'],
    ['20300102', '2030-01-02T00:00:00Z'],
    ['02.01.2030', '2030-01-02T00:00:00Z'],
    ['12.31.2030', '2030-12-31T00:00:00Z'],
    ['31/12/2030', '2030-12-31T00:00:00Z'],
    ['12/31/30 12:05 AM', '2030-12-31T00:05:00Z'],
    ['5/5/2030 1:00:00 pm', '2030-05-05T13:00:00Z'],
    ['2 Jan 2030', '2030-01-02T00:00:00Z'],
    ['02-Sept-30', '2030-09-02T00:00:00Z'],
    ['Wednesday, January 2nd, 2030', '2030-01-02T00:00:00Z'],
    ['47485.5', '2030-01-02T12:00:00Z'],
    ['1893542400', '2030-01-02T00:00:00Z'],
    ['2032-02-29', '2032-02-29T00:00:00Z'],
    [new Date('2030-01-02T09:30:15Z'), '2030-01-02T09:30:15Z'],
    [{ number: '47485', format: '[$-409]d\\-mmm\\-yy;@' }, '2030-01-02T00:00:00Z'],
  ])('reads %j', async (cell, expected) => {
    expect(await column(time, [cell])).toMatchObject({ values: [seconds(expected)], faults: [] });
  });

  it.each<[Value, string | RegExp]>([
    ['01/02/2030', /ambiguous.*`dateOrder` to dmy \(day first, 2030-02-01\) or mdy \(month first, 2030-01-02\)/],
    ['31/12/30', '`dateOrder`'],
    ['12/31/99', 'century'],
    ['2030-02-29', 'does not exist'],
    ['31/31/2030', 'does not exist'],
    ['2030-01-02 24:00', 'time of day'],
    ['2030-01-02 09:30 EST', 'must be a date'],
    ['Jan 2030', 'must be a date'],
    ['2030', 'must be a date'],
    ['1969-12-31', '1970 to 9999'],
    [{ number: '1e300', format: 'yyyy-mm-dd' }, '1970 to 9999'],
  ])('refuses %j', async (cell, words) => {
    expect(await column(time, [cell])).toMatchObject(refusal(words));
  });

  it('settles the order from any row of the column, or from the parameter', async () => {
    expect((await column(time, ['01/02/2030', '13/02/2030'])).values[0]).toBe(seconds('2030-02-01'));
    expect((await column(time, ['01/02/2030', '02/13/2030'])).values[0]).toBe(seconds('2030-01-02'));
    expect((await column(time, ['01/02/2030'], { dateOrder: 'mdy' })).values).toEqual([seconds('2030-01-02')]);
    expect(await column(time, ['13/02/2030'], { dateOrder: 'mdy' })).toMatchObject(refusal('month first'));
  });

  it('refuses a column that has both orders', async () => {
    const { faults } = await column(time, ['13/02/2030', '02/13/2030']);
    expect(faults).toEqual([finding(2, 'value', 'row 3 has "02/13/2030"'), finding(3, 'value', 'row 2 has')]);
  });

  it('notices a column that a spreadsheet of the other order has half converted', async () => {
    const { faults } = await column(time, [new Date('2030-01-02'), '25/03/2030']);
    expect(faults).toEqual([finding(2, 'value', 'may have swapped day and month')]);
  });

  it('counts from 1904 in a workbook that says so', async () => {
    const file = await workbook([['when'], [new Date('2030-01-02')]], { from1904: true });
    expect((await read(file, { when: { type: time } })).entries).toEqual([{ row: 2, when: seconds('2030-01-02') }]);
  });
});

describe('amounts', () => {
  it.each<[Value, string]>([
    ['1,234.50', '1234.5'],
    ['1.234,5', '1234.5'],
    ['1\u202f234,5', '1234.5'],
    ["1'234'567.25", '1234567.25'],
    ['12,34,567', '1234567'],
    ['1.000.000', '1000000'],
    ['0,125', '0.125'],
    ['1234,567', '1234.567'],
    ['.5', '0.5'],
    ['１２', '12'],
    ['1.25005E+04', '12500.5'],
    ['123456789012345678901234.000000000000000001', '123456789012345678901234.000000000000000001'],
    [0.1, '0.1'],
    [1e-7, '0.0000001'],
    [999_999_999_999_999, '999999999999999'],
  ])('reads %j', async (cell, expected) => {
    expect(await column(amount, [cell])).toMatchObject({ values: [expected], faults: [] });
  });

  it.each<[Value, string | RegExp]>([
    ['1,000', /ambiguous.*`decimalMark` to point \(1000\) or comma \(1\)/],
    ['1.234', '`decimalMark`'],
    ['1.23457E+11', 'lost digits'],
    ['1234567890123450000', 'lost digits'],
    [1e15, 'lost digits'],
    [0.1 + 0.2, 'lost digits'],
    ['1,23,4', 'must be a number'],
    ['10²', 'must be a number'],
    ['$100', 'no unit'],
    ['(100)', 'negative'],
    [-1, 'negative'],
    ['#N/A', 'spreadsheet error #N/A'],
    [{ xml: '><f>A1*2</f>' }, 'never calculated'],
    [new Date('2030-01-02'), 'holds a date'],
  ])('refuses %j', async (cell, words) => {
    expect(await column(amount, [cell])).toMatchObject(refusal(words));
  });

  it('settles the mark from any row of the column, or from the parameter', async () => {
    expect((await column(amount, ['1,000', '2.5'])).values).toEqual(['1000', '2.5']);
    expect((await column(amount, ['1,000', '2,5'])).values).toEqual(['1', '2.5']);
    expect((await column(amount, ['1.000'], { decimalMark: 'comma' })).values).toEqual(['1000']);
    expect((await column(amount, ['2.5', '2,5'])).faults).toEqual([
      finding(2, 'value', 'mixes'),
      finding(3, 'value', 'mixes'),
    ]);
  });

  it('takes a plain decimal between commas as one, and says so', async () => {
    const plain = await column(amount, ['1.125'], { separator: ',' });
    expect(plain).toMatchObject({ values: ['1.125'], warnings: [finding(2, 'value', '`decimalMark`')] });
    expect(await column(amount, ['1.000'], { separator: ',' })).toMatchObject(refusal('ambiguous'));
  });
});

describe('countries', () => {
  it('reads codes and names', async () => {
    const cells = [
      'de',
      'DEU',
      '276',
      '36',
      'NA',
      'UK',
      'U.S.A.',
      "Cote d'Ivoire",
      'North Korea',
      'Korea, Republic of',
      'Niger',
    ];
    expect((await column(country, cells)).values).toEqual('DE DE DE AU NA GB US CI KP KR NE'.split(' '));
  });

  it("reads every country's English name as that country", async () => {
    const names = new Intl.DisplayNames('en', { type: 'region' });
    expect(
      (
        await column(
          country,
          COUNTRIES.map((code) => names.of(code)!),
        )
      ).values,
    ).toEqual(COUNTRIES);
  });

  it.each([
    ['N/A', 'ISO 3166'],
    ['Korea', 'KR or KP'],
    ['Congo', 'CG or CD'],
    ['999', 'ISO 3166'],
  ])('refuses %s', async (cell, words) => {
    expect(await column(country, [cell])).toMatchObject(refusal(words));
  });
});

describe('other columns', () => {
  it('reads booleans', async () => {
    expect((await column(boolean, ['Yes', 'TRUE', 1, true, 'n', '0', false])).values).toEqual([
      true,
      true,
      true,
      true,
      false,
      false,
      false,
    ]);
    expect(await column(boolean, ['-1'])).toMatchObject(refusal('yes or no'));
  });

  it('keeps the leading zeros of references, also those that only a format shows', async () => {
    const formatted = [{ number: '12', format: '00000' }, { number: '12345', format: '"INV-"000' }, 7];
    expect((await column(reference, ['0012', ...formatted])).values).toEqual(['0012', '00012', 'INV-12345', '7']);
    expect((await read('id\n="007"', { id: { type: reference } })).entries).toEqual([{ row: 2, id: '007' }]);
  });

  it.each<[Value]>([['1.23457E+17'], [1.2e17], [new Date('2030-03-04')]])(
    'refuses the mangled reference %j',
    async (cell) => {
      expect(await column(reference, [cell])).toMatchObject(refusal('by a spreadsheet'));
    },
  );

  it.each<[Value]>([['6.42829E+47'], [6.42829e47]])('refuses the mangled address %j', async (cell) => {
    expect(await column(addressText, [cell])).toMatchObject(refusal('turned into a number'));
  });

  it('reads spans, but not in months', async () => {
    expect((await column(span, ['90', '86,400', '2 days', '1w'])).values).toEqual([90, 86_400, 172_800, 604_800]);
    expect(await column(span, ['6 months'])).toMatchObject(refusal('must be in days'));
    expect(await column(span, ['1.500 days'])).toMatchObject(refusal('whole number'));
  });
});

import { amount, reference } from '@gatehouse/files';
import { COUNTRIES, formatAddress, formatAmount } from '@gatehouse/modules';
import fc from 'fast-check';
import { newIssuer } from '../support/issuer';
import { amountIn, COUNTRY_FORMS, form, save } from './forms';
import { send } from './importing';
import { read } from './reading';
import { workbook, workbookParts, zip } from './workbook';

const SEED = Number(process.env.SEED ?? 7);
const runs = (count: number) => ({ seed: SEED, numRuns: count * Number(process.env.RUNS_FACTOR ?? 1) });

const NAME_PARTS = [
  'Zoë',
  'Müller',
  "O'Neil",
  'Ibáñez',
  'Søren',
  'Œuvre',
  '"Bo"',
  'Ltd,',
  'A;B',
  'São',
  '€uro',
  '=1',
  '&',
  '<b>',
];

const investor = fc.record({
  ref: fc.stringMatching(/^0{0,2}[1-9A-D][0-9a-d-]{0,5}$/),
  name: fc.array(fc.constantFrom(...NAME_PARTS), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(' ')),
  wallet: fc.bigInt(1n, 2n ** 160n - 1n).map((number) => formatAddress(`0x${number.toString(16).padStart(40, '0')}`)),
  country: fc.constantFrom(...COUNTRIES),
  kycLevel: fc.nat(3),
  expiry: fc.nat(60_000).map((day) => new Date(day * 86_400_000)),
  accredited: fc.boolean(),
});

const register = fc
  .uniqueArray(investor, { minLength: 1, maxLength: 6, selector: ({ ref }) => ref })
  .filter((investors) => new Set(investors.map(({ wallet }) => wallet)).size === investors.length);

it('reads any register back the same from any form, and asks only when day and month cannot be told apart', async () => {
  const issuer = await newIssuer();
  const property = fc.asyncProperty(register, form, async (investors, how) => {
    const file = await save(how, [
      ['ref', 'name', 'wallet', 'country', 'kycLevel', 'kycExpiresAt', 'accredited'],
      ...investors.map(({ ref, name, wallet, country, kycLevel, expiry, accredited }) => [
        ...[ref, name, wallet, COUNTRY_FORMS[how.country](country), `${kycLevel}`],
        ...[expiry, how.booleans[accredited ? 0 : 1]],
      ]),
    ]);
    let answer = await send(issuer, 'investors', file, { dryRun: true });
    const days = investors.map(({ expiry }) => [expiry.getUTCDate(), expiry.getUTCMonth() + 1] as const);
    if (
      ['dmy', 'mdy'].includes(how.date) &&
      days.every(([day]) => day <= 12) &&
      days.some(([day, month]) => day !== month)
    ) {
      expect(answer.body.detail).toContain('`dateOrder`');
      answer = await send(issuer, 'investors', file, { dryRun: true, dateOrder: how.date });
    }
    const changes = investors.map(({ ref, wallet, expiry, ...facts }) => {
      const values = { ...facts, wallets: [wallet], kycExpiresAt: expiry.toISOString().replace('.000', '') };
      return { subject: ref, fields: Object.fromEntries(Object.entries(values).map(([name, to]) => [name, { to }])) };
    });
    expect(answer.body).toMatchObject({ changes });
  });
  await fc.assert(property, runs(150));
});

it('reads any amounts back the same from any form, or names the parameter that settles them', async () => {
  const amounts = fc.array(fc.tuple(fc.oneof(fc.bigInt(0n, 10n ** 7n), fc.bigInt(0n, 10n ** 30n)), fc.nat(6)), {
    minLength: 1,
    maxLength: 4,
  });
  const layout = { ref: { type: reference }, amount: { type: amount } };
  const property = fc.asyncProperty(amounts, form, async (pairs, how) => {
    const expected = pairs.map(([units, decimals]) => formatAmount(units, decimals));
    fc.pre(!expected.some((text) => /^\d{15}0+$/.test(text)));
    const file = await save(how, [['ref', 'amount'], ...expected.map((text) => ['a', amountIn(how, text)])]);
    let result = await read(file, layout);
    const doubts = [...result.faults, ...result.warnings];
    if (doubts.length > 0) {
      expect(doubts.filter(({ message }) => !message.includes('`decimalMark`'))).toEqual([]);
      result = await read(file, layout, { decimalMark: how.marks[1] === '.' ? 'point' : 'comma' });
    }
    expect(result.entries.map((entry) => entry.amount)).toEqual(expected);
  });
  await fc.assert(property, runs(400));
});

it('never answers random or damaged bytes with a server error', async () => {
  const issuer = await newIssuer();
  const wallet = await issuer.addInvestor('a');
  const token = await issuer.createToken();
  await issuer.activate(token);
  const header = 'ref,name,wallet,to,from,amount,start,duration,list,topic,attester,canSendAfter,expiresAt'.split(',');
  const row = ['a', 'Al', wallet, wallet, wallet, '1', '2090-01-31', '60', 'l', 't', 'x', '2090-01-31', '2090-01-31'];
  const odd = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(
      '',
      wallet,
      '0',
      '-1',
      '1e99',
      '9'.repeat(90),
      '99999-01-01',
      '9999-12-31',
      'true',
      '__proto__',
      '_xD800_',
      '_x0000_',
      '"',
      '..',
      'Fixed',
      '0.5',
      '1/2/2090',
    ),
  );
  const cells = fc.tuple(...row.map((sound) => fc.oneof({ arbitrary: fc.constant(sound), weight: 6 }, odd)));
  const columns = fc.subarray([...header.keys()], { minLength: 8 });
  const table = fc
    .tuple(columns, cells)
    .map(([kept, values]) => [header, values].map((all) => kept.map((index) => all[index]!)));
  const overwrite = (bytes: Buffer, at: number, patch: Uint8Array) => {
    const damaged = Buffer.from(bytes);
    Buffer.from(patch).copy(damaged, at % bytes.length);
    return damaged;
  };
  const [parts, sound] = [workbookParts({ Data: [header, row] }), await workbook([header, row])];
  const patch = [fc.nat(), fc.uint8Array({ minLength: 1, maxLength: 4 })] as const;
  const file = fc.oneof(
    fc
      .tuple(fc.constantFrom('', 'fffe', '504b0304', 'efbbbf'), fc.uint8Array({ maxLength: 300 }))
      .map(async ([start, rest]) => Buffer.concat([Buffer.from(start, 'hex'), rest])),
    table.map(async (rows) => Buffer.from(rows.map((values) => values.join(',')).join('\n'))),
    table.map((rows) => workbook(rows)),
    fc.array(odd, { maxLength: 5 }).map(async (values) => Buffer.from([wallet, ...values].join(','))),
    fc.tuple(...patch).map(async ([at, bytes]) => overwrite(sound, at, bytes)),
    fc
      .tuple(fc.constantFrom(...Object.entries(parts)), ...patch)
      .map(([[path, xml], at, bytes]) => zip({ ...parts, [path]: overwrite(Buffer.from(xml), at, bytes) })),
  );
  const kind = fc.constantFrom(
    'investors',
    'mints',
    'lockups',
    'holder-dates',
    'allowlists',
    'claims',
    'approvals',
    'policies',
  );
  const property = fc.asyncProperty(
    kind,
    file,
    fc.constantFrom('plain', 'plain', 'polymath'),
    async (name, bytes, format) => {
      const { status } = await send(issuer, name, await bytes, { token: token.symbol, format, dryRun: true });
      expect([200, 400]).toContain(status);
    },
  );
  await fc.assert(property, runs(400));
});

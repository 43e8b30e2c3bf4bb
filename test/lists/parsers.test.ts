import { gzipSync } from 'node:zlib';
import { entryFingerprint, LIST_FORMATS, parseList, readBirthDate, UnreadableList } from '@gatehouse/screening';
import fc from 'fast-check';
import * as sample from './samples';

const { file, ofacFile, sdnRow, SDN, SDN_ROWS, ALT, ADD, COMMENTS, SAMPLES } = sample;
const wallet = sample.WALLET.toLowerCase();
const range = (from: string, to = from) => ({ from, to });
const namesOf = (entry) => entry.names.map(({ kind, name }) => `${kind} ${name}`);
const read = async (format, text: string | Buffer) => (await parseList(format, [file('list', text)])).entries;
const refusal = (format, files) =>
  parseList(format, files).then(
    () => 'accepted',
    (error) => error instanceof UnreadableList && error.message,
  );

describe('ofac-csv', () => {
  test('reads weak aliases, dates, countries and identifiers from the remarks', async () => {
    const { entries, warnings } = await parseList('ofac-csv', [SDN, ALT, ADD, COMMENTS]);
    expect(warnings).toEqual([]);
    expect(entries.map(({ type }) => type)).toEqual(['person', 'organization', 'vessel', 'organization']);
    expect({ ...entries[0], names: namesOf(entries[0]) }).toEqual({
      id: '10',
      type: 'person',
      names: ['primary QUILL, Marten John', 'alias QUILL, Marty', 'weak DANIEL, Mohammad', "weak 'ABD AL-SA'D"],
      birthDates: [range('1972-01-01', '1974-12-31'), range('1961-04-12'), range('1948-01-01', '1952-12-31')],
      countries: ['KP', 'NZ'],
      identifiers: [{ kind: 'Passport', value: 'X1234567' }],
      wallets: [],
      topics: ['sanction'],
      programs: ['SDGT', 'CYBER2'],
    });
    expect(entries[2].identifiers).toEqual([{ kind: 'IMO', value: '7741109' }]);
  });

  test('joins a wallet that the continuation file cuts in half, and warns without that file', async () => {
    const whole = await parseList('ofac-csv', [COMMENTS, ADD, SDN]);
    expect(whole.entries[1]).toMatchObject({ wallets: [wallet], countries: ['MT'] });
    expect(namesOf(whole.entries[1])).toContain('weak NIGHTJAR');
    const partial = await parseList('ofac-csv', [SDN, ALT]);
    expect(partial.entries[1].wallets).toEqual([]);
    expect(partial.warnings).toEqual([expect.stringMatching(/No file of comments .* 1 entries \(20\)/)]);
  });

  test.each([
    ['SDN.CSV', 'ALT.CSV', 'ADD.CSV', 'SDN_COMMENTS.CSV'],
    ['cons_prim.csv', 'CONS_ALT.csv', 'Cons_Add.csv', 'cons_comments.csv'],
    ['file', 'file', 'blob', 'blob'],
  ])('knows the files as %s, %s, %s and %s', async (...names) => {
    const files = [SDN, ALT, ADD, COMMENTS];
    const renamed = files.map(({ bytes }, index) => ({ name: names[index], bytes }));
    expect(await parseList('ofac-csv', renamed)).toEqual(await parseList('ofac-csv', files));
  });

  test('refuses a cut at the end of a line where another file shows it, and else warns', async () => {
    const cut = ofacFile('sdn.csv', SDN_ROWS.slice(0, 3), '');
    expect(await refusal('ofac-csv', [cut, ALT])).toMatch(/^sdn.csv: the file is cut off.*beyond entry 30/);
    expect(await parseList('ofac-csv', [cut])).toMatchObject({ endsProperly: false });
    const long = ofacFile(
      'sdn.csv',
      Array.from({ length: 600 }, (_, id) => sdnRow(id + 1, `FIRM ${id}`)),
    );
    expect(await refusal('ofac-csv', [long, file('alt.csv', ALT.bytes.subarray(0, -1))])).toMatch(
      /^alt.csv: .*cut off/,
    );
    expect(await refusal('ofac-csv', [long, file('alt.csv', '')])).toBe('alt.csv: the file is empty');
    expect(await refusal('ofac-csv', [SDN, file('sdn_comments.csv', '')])).toMatch(/^sdn_comments.csv: .*cut off/);
  });

  test('refuses a missing or doubled file of entries, and warns of orphans', async () => {
    expect(await refusal('ofac-csv', [ALT])).toMatch(/send sdn.csv/);
    expect(await refusal('ofac-csv', [SDN, { ...SDN, name: 'cons_prim.csv' }])).toMatch(/each list under its own name/);
    const { warnings } = await parseList('ofac-csv', [ofacFile('sdn.csv', SDN_ROWS.slice(0, 1)), ALT]);
    expect(warnings).toEqual([expect.stringMatching(/^1 rows of alt.csv belong to no entry/)]);
  });
});

test('ofac-xml', async () => {
  const { entries, publishedAt } = await parseList('ofac-xml', [file('sdn.xml', sample.OFAC_XML)]);
  expect(publishedAt).toBe('2022-03-24');
  expect(entries.map(namesOf)).toEqual([
    ['primary QUILL, Marten', 'alias KWILL, Martin', 'weak THE PEN'],
    ['primary OAK & ASH'],
  ]);
  expect(entries[0]).toMatchObject({
    wallets: [wallet],
    countries: ['MM'],
    birthDates: [range('1964-02-01', '1964-02-29')],
  });
  expect(entries[0].identifiers).toEqual([{ kind: 'Passport', value: 'X1234567' }]);
  const short = file('sdn.xml', sample.OFAC_XML.replace('Count>2', 'Count>3'));
  expect(await refusal('ofac-xml', [short])).toBe('sdn.xml: the file has 2 entries, and its Record_Count says 3');
});

test('un-xml', async () => {
  const [person, airline] = await read('un-xml', sample.UN_XML);
  expect(namesOf(person)).toEqual([
    'primary ZOÉ MARA QUILL',
    'alias Zoe Kwill',
    'alias Zoya Kvil',
    'weak The Pen',
    'alias Зоя Квилл',
  ]);
  expect(person).toMatchObject({
    id: '69',
    countries: ['IR'],
    birthDates: [range('1973-01-01', '1974-12-31'), range('1958-01-01', '1962-12-31')],
    identifiers: [{ value: '515458' }, { value: 'CDi.901' }],
  });
  expect(airline.type).toBe('organization');
});

test('us-csl keeps every row of every source (user report 3)', async () => {
  const entries = await read('us-csl', gzipSync(sample.US_CSL));
  expect(entries.map(({ id, type, programs }) => `${id} ${type} ${programs}`)).toEqual([
    'a1 unknown EL',
    'b2 unknown DPL',
    '10-SSI person SSI,UKRAINE',
    '10 person SDN,SDGT,IFSR',
  ]);
  expect(namesOf(entries[0])).toEqual([
    'primary Farview Optics',
    'alias FVO Labs',
    'alias Farview Lens',
    'alias Farview Glass',
  ]);
  expect(entries[3]).toMatchObject({ wallets: [wallet], identifiers: [{ kind: 'Passport', value: 'K475336' }] });
});

describe('ftm', () => {
  test('gives wallets, passports and sanctions to their holders, and leaves bystanders out', async () => {
    const entries = await read('ftm', sample.FTM);
    expect(entries).toMatchObject([
      {
        id: 'p1',
        topics: ['pep', 'sanction'],
        countries: ['NZ'],
        programs: ['EU-UKR'],
        identifiers: [{ value: 'X1234567' }],
      },
      { id: 'c1', type: 'organization', topics: ['other'] },
      { id: 'w1', type: 'wallet', names: [], wallets: [wallet], topics: ['pep', 'sanction'] },
    ]);
    expect(namesOf(entries[0])).toEqual(['primary Marten Quill', 'weak The Pen']);
    expect(await read('ftm', sample.FTM_NESTED)).toEqual(entries);
  });

  test('reads targets.simple.csv', async () => {
    const entries = await read('ftm', sample.FTM_CSV);
    expect(namesOf(entries[0])).toEqual(['primary Marten Quill', 'alias Martin Kwill', 'alias Quill; Marty']);
    expect(entries).toMatchObject([
      { topics: ['sanction'], countries: ['NZ', 'PE'] },
      { topics: ['pep'] },
      { wallets: [wallet] },
    ]);
  });
});

describe('simple-csv', () => {
  test('reads what a spreadsheet saves', async () => {
    const entries = await read('simple-csv', sample.SIMPLE);
    expect(entries).toMatchObject([
      { id: '007', type: 'person', countries: ['PE'], wallets: [wallet], topics: ['adverse-media', 'pep'] },
      { type: 'wallet', names: [], wallets: [sample.OTHER_WALLET] },
      { type: 'organization', names: [{ name: 'Oak, Ash & Co' }] },
    ]);
    expect(await read('simple-csv', Buffer.from(`\ufeff${sample.SIMPLE}`, 'utf16le'))).toEqual(entries);
    expect(await read('simple-csv', Buffer.from(sample.SIMPLE.trimEnd(), 'latin1'))).toEqual(entries);
  });

  test('joins the rows of one id, and compares an entry of no known type with everyone', async () => {
    const { entries, warnings } = await parseList('simple-csv', [
      file('own.csv', 'id;name;type\n1;Ada Thorn;x\n1;Ada Dorn;\n'),
    ]);
    expect(entries.map((entry) => [entry.type, ...namesOf(entry)])).toEqual([
      ['unknown', 'primary Ada Thorn', 'alias Ada Dorn'],
    ]);
    expect(warnings).toHaveLength(2);
  });

  test.each([
    [`id,name,type,wallet\n1,Ada,person,${wallet.slice(0, -1)}\n`, /line 2, column wallet: .* is not 0x and 40/],
    ['id,name,type\n1,,person\n', /line 2: entry "1" has no name/],
    ['id,name\n1,Ada\n', /column type: is a required column/],
    ['id,name,type\n1,Ada Thorn,person\n2,Bo', /line 3: .*cut off/],
    [`id,name,type\n1,${'a'.repeat(2001)},person\n`, /more than 2,000 characters/],
  ])('refuses a bad row (%#)', async (text, message) => {
    expect(await refusal('simple-csv', [file('own.csv', text)])).toMatch(message);
  });
});

test.each([
  ['Apr 1961 to Jun 1961', [range('1961-04-01', '1961-06-30')]],
  ['circa 1961-1963', [range('1959-01-01', '1965-12-31')]],
  ['Nov. 1973', [range('1973-11-01', '1973-11-30')]],
  ['31.01.1970', [range('1970-01-31')]],
  ['01/02/1970', [range('1970-02-01'), range('1970-01-02')]],
  ['1961-02-29', []],
  ['99999', []],
])('the birth date %s', (text, ranges) => expect(readBirthDate(text)).toEqual(ranges));

test('a fingerprint follows the values of an entry, and not their order', async () => {
  const [entry] = await read('simple-csv', sample.SIMPLE);
  expect(entryFingerprint({ ...entry, names: entry.names.toReversed() })).toBe(entryFingerprint(entry));
  const changes = [{ type: 'unknown' }, { names: entry.names.slice(1) }, { birthDates: [] }, { topics: ['sanction'] }];
  expect(changes.map((change) => entryFingerprint({ ...entry, ...change }))).not.toContain(entryFingerprint(entry));
});

describe('bad files', () => {
  test.each(LIST_FORMATS)('%s refuses what is empty, an error page, or a cut archive', async (format) => {
    for (const bytes of ['', '\r\n\x1a', '<html><body>Try later</body></html>', gzipSync(SDN.bytes).subarray(0, 99)]) {
      expect(await refusal(format, [file('sdn.csv', bytes)])).toMatch(/^sdn.csv[:,]/);
    }
  });

  test.each([
    ['<!DOCTYPE sdnList [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><sdnList>&b;</sdnList>', /DOCTYPE/],
    ['<!DOCTYPE sdnList SYSTEM "list.dtd"><sdnList/>', /DOCTYPE/],
    ['<sdnList>&b;</sdnList>', /undefined entity/],
    [`<sdnList>${'<a>'.repeat(10_000)}`, /nested more than 32/],
    [`<sdnList><sdnEntry>${'a'.repeat(5_000_000)}`, /a record is longer/],
  ])('XML that would cost too much is refused (%#)', async (text, message) => {
    expect(await refusal('ofac-xml', [file('sdn.xml', text)])).toMatch(message);
  });

  test.each(SAMPLES.slice(0, -1))(
    '%s: a cut inside a line is refused or flagged (user report 12)',
    async (format, [{ name, bytes }]) => {
      for (let end = 1; end < bytes.length - 3; end += 7) {
        if (bytes[end] === 0x0a || bytes[end - 1] === 0x0a) continue;
        const outcome = await parseList(format, [file(name, bytes.subarray(0, end))]).catch((error) => error);
        expect([end, outcome instanceof UnreadableList || !outcome.endsProperly]).toEqual([end, true]);
      }
    },
  );

  test.each(SAMPLES)('%s: damaged bytes give a refusal, or entries that can be stored', async (format, files) => {
    const junk = fc.oneof(
      fc.constantFrom('"', ',', '\n', '<', '&#0;', '\\u0000', '\\ud800', 'null', '[[', '\0', '\x1a', '-0- ', ';', "'"),
      fc.uint8Array({ maxLength: 6 }),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(30), junk), { minLength: 1, maxLength: 3 });
    const survives = fc.asyncProperty(edits, async (list) => {
      const damaged = files.map((each) => ({ ...each }));
      for (const [which, place, length, inserted] of list) {
        const target = damaged[which % damaged.length];
        const at = place % (target.bytes.length + 1);
        target.bytes = Buffer.concat([
          target.bytes.subarray(0, at),
          Buffer.from(inserted),
          target.bytes.subarray(at + length),
        ]);
      }
      const outcome = await parseList(format, damaged).catch((error) => error);
      if (outcome instanceof UnreadableList) return;
      expect(new Set(outcome.entries.map(({ id }) => id)).size).toBe(outcome.entries.length);
      expect(JSON.stringify(outcome)).not.toMatch(/(?<!\\)\\u(0000|d[89a-f])/);
    });
    await fc.assert(survives, { seed: 20_240_503, numRuns: Number(process.env.FUZZ_RUNS ?? 120) });
  });
});

test('remarks keep their aliases through a word processor, and rows their meaning with a last comma', async () => {
  const row = '1,"QUILL, Marten",individual,SDGT,,,,,,,,"POB Lima,\u00a0Peru; a.k.a.\u00a0‘THE PEN’.",\n';
  expect(await read('ofac-csv', row)).toMatchObject([{ names: [{}, { name: 'THE PEN' }], countries: ['PE'] }]);
});

test.each(
  [
    ['ofac-csv', `1${','.repeat(100_000)}\n`, /more than 64 columns/],
    ['ofac-csv', `1,A,,,,,,,,,,${'x'.repeat(200_001)}\n`, /remarks of more than 200,000/],
    ['us-csl', `source,name,alt_names\nEL,A,${Array.from({ length: 2000 }, (_, id) => id).join(';')}\n`, /2,000 names/],
    ['ftm', `{"id":"1","schema":"Person","properties":{"name":["${'a'.repeat(5_000_000)}`, /a record is longer/],
  ].map(([format, text, message]) => ({ format, text, message })),
)('$format is held to its limits: $message', async ({ format, text, message }) => {
  expect(await refusal(format, [file('list', text as string)])).toMatch(message);
});

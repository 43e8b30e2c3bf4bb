import { buffer } from 'node:stream/consumers';
import { amount, FILE_LIMITS, reference, TABLE_WRITERS, text } from '@gatehouse/files';
import { encode } from 'iconv-lite';
import { finding, read } from './reading';
import { workbook, workbookParts, zip } from './workbook';

const LAYOUT = {
  ref: { type: reference, required: 'cell', synonyms: ['investor id'], vague: ['id'] },
  name: { type: text },
  amount: { type: amount },
} as const;

const faultsOf = async (file: string | Buffer) => (await read(file, LAYOUT)).faults;

describe('rows', () => {
  it('numbers them as an editor does, past a sep= line, titles, empty lines and cells of several lines', async () => {
    const { entries } = await read(
      'sep=;\r\nRegister, March\r\n\r\nref;name\r\na;"One\r\nTwo"\r\n  \r\n;\rb;Bo\n',
      LAYOUT,
    );
    expect(entries).toEqual([
      { row: 5, ref: 'a', name: 'One Two' },
      { row: 9, ref: 'b', name: 'Bo' },
    ]);
  });

  it('reports every fault under the header as it was typed', async () => {
    expect(await faultsOf('Investor ID,AMOUNT\n,x\nb,1\nc,-1\nTotal,\n,\nSum,z')).toEqual([
      finding(2, 'Investor ID', 'is required'),
      finding(2, 'AMOUNT', 'must be a number'),
      finding(4, 'AMOUNT', 'negative'),
      finding(7, null, 'is a total'),
    ]);
  });

  it.each(['ref,amount\na,1,000', 'ref,amount,note\na,1,000,'])(
    'refuses a number that a comma split: %j',
    async (file) => {
      expect(await faultsOf(file)).toEqual([finding(2, expect.any(String), 'quotation marks')]);
    },
  );

  it.each(['ref,name\n\na,"Al\nb,Bo', 'ref,name,amount\n\na,"Al,1\nb,"Bo",2'])(
    'refuses an open quote: %j',
    async (file) => {
      expect(await faultsOf(file)).toEqual([finding(3, null, 'quotation mark')]);
    },
  );

  it('refuses an entry that sorting moved above the header', async () => {
    const wallet = `0x${'1'.repeat(40)}`;
    expect(await faultsOf(`${wallet},Al\nref,name\nzed,Zed`)).toEqual([finding(1, null, 'above the header')]);
  });
});

describe('headers', () => {
  it('warns of unknown columns, and prefers a clear name to a vague one', async () => {
    const { entries, warnings } = await read('ID,ref,amuont,__proto__\n1,a,2,x', LAYOUT);
    expect(entries).toEqual([{ row: 2, ref: 'a' }]);
    expect(warnings).toEqual([
      finding(1, 'amuont', 'did you mean amount?'),
      finding(1, '__proto__', 'not a known column'),
      finding(1, 'ID', '"ref" gives the ref'),
    ]);
  });

  it('refuses a missing column, two columns of one meaning and no header', async () => {
    expect(await faultsOf('name,amount\nAl,1')).toEqual([finding(1, 'ref', 'required column')]);
    expect(await faultsOf('ref,Investor ID\na,b')).toEqual([finding(1, 'Investor ID', 'keep only one')]);
    expect(await faultsOf('a,1\nb,2')).toEqual([finding(1, null, 'no header row')]);
  });

  it('does not take an amount in other units for the amount', async () => {
    expect((await read('ref (required),Amount (wei)\na,5', LAYOUT)).entries).toEqual([{ row: 2, ref: 'a' }]);
  });
});

describe('encodings', () => {
  it.each([
    ['windows-1251', 'Иван Петров'],
    ['windows-1250', 'Wałęsa'],
    ['gbk', '王小明'],
  ])('does not take %s for Windows-1252, and reads it when told', async (encoding, name) => {
    const file = encode(`ref,name\na,${name}`, encoding);
    expect(await faultsOf(file)).toEqual([finding(2, null, '`encoding`')]);
    expect((await read(file, LAYOUT, { encoding })).entries).toEqual([{ row: 2, ref: 'a', name }]);
  });

  it('names the line of a stray byte in UTF-8', async () => {
    const file = Buffer.concat([Buffer.from('ref,name\na,Zoë\nb,'), encode('José', 'windows-1252')]);
    expect(await faultsOf(file)).toEqual([finding(3, null, 'encoding')]);
  });

  it('reads a file whose characters and line ends straddle its slices', async () => {
    const rows = Array.from({ length: 30_000 }, (_, index) => `r${index},€😀`);
    const { entries } = await read(['ref,name', ...rows].join('\r\n'), LAYOUT);
    expect(entries.filter(({ row, ref, name }) => ref === `r${Number(row) - 2}` && name === '€😀')).toHaveLength(
      30_000,
    );
  });

  it.each([
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old Excel workbook'],
    [Buffer.from('%PDF-1.7'), 'PDF'],
    [Buffer.from('[{"ref":"a"}]'), 'JSON'],
    [Buffer.from(' \n\n'), 'empty'],
  ])('says what another kind of file is (%#)', async (file, words) => {
    expect(await faultsOf(file)).toEqual([finding(null, null, words)]);
  });
});

describe('workbooks', () => {
  const table = (ref: string) => [
    ['ref', 'name'],
    [ref, 'Al'],
  ];

  it('finds the sheet that has the table, and asks when two have', async () => {
    const one = await zip(
      workbookParts({ Notes: [['Read me']], Old: table('old'), Data: table('a') }, { hidden: ['Old'] }),
    );
    expect((await read(one, LAYOUT)).entries).toMatchObject([{ ref: 'a' }]);
    const two = await zip(workbookParts({ EU: table('eu'), US: table('us') }));
    expect(await faultsOf(two)).toEqual([finding(null, null, /"EU", "US".*`sheet`/)]);
    expect((await read(two, LAYOUT, { sheet: 'us' })).entries).toMatchObject([{ ref: 'us' }]);
  });

  it('reads formatted runs and the values of formulas, at the rows of the sheet', async () => {
    const runs = { xml: ' t="inlineStr"><is><r><t>Zo</t></r><r><t>ë</t></r><rPh><t>x</t></rPh></is>' };
    const file = await workbook([
      ['Title'],
      [],
      [null, 'ref', 'name', 'amount'],
      [null, 'a', runs, { xml: '><f>1+1</f><v>2</v>' }],
    ]);
    expect((await read(file, LAYOUT)).entries).toEqual([{ row: 4, ref: 'a', name: 'Zoë', amount: '2' }]);
  });

  it('refuses one that is cut short, declares entities, or is another archive', async () => {
    const parts = workbookParts({ Data: table('a') });
    expect(await faultsOf((await zip(parts)).subarray(0, 500))).toEqual([finding(null, null, 'damaged')]);
    const entities = await zip({ ...parts, 'xl/sharedStrings.xml': '<!DOCTYPE a [<!ENTITY b "c">]><sst/>' });
    expect(await faultsOf(entities)).toEqual([finding(null, null, 'document type')]);
    expect(await faultsOf(await zip({ 'Index/Document.iwa': '' }))).toEqual([finding(null, null, 'Numbers')]);
  });
});

describe('limits', () => {
  it('takes the longest cell, and refuses a longer one', async () => {
    const longest = 'x'.repeat(FILE_LIMITS.cellLength);
    expect(await faultsOf(`ref,name\na,${longest}`)).toEqual([]);
    expect(await faultsOf(`ref,name\na,${longest}x`)).toEqual([finding(2, 'B', '4,096 characters')]);
    expect(await faultsOf(await workbook([['ref'], [`${longest}x`]]))).toEqual([finding(2, 'A', '4,096 characters')]);
    expect(await faultsOf(`ref,name\na,${longest.repeat(500)}`)).toEqual([finding(2, null, '4,096 characters')]);
  });

  it('takes the most rows, and refuses one more', async () => {
    const file = `ref\n${'a\n'.repeat(FILE_LIMITS.rows)}`;
    expect(await faultsOf(file)).toEqual([]);
    expect(await faultsOf(`${file}a`)).toEqual([finding(200_002, null, '200,000 rows')]);
  });

  it('refuses too many columns and too many lines', async () => {
    expect(await faultsOf(`ref${',x'.repeat(256)}`)).toEqual([finding(1, null, '256 columns')]);
    expect(await faultsOf(`ref\n${','.repeat(2 ** 20)}`)).toEqual([finding(2, null, '256 columns')]);
    expect(await faultsOf(`ref${'\n'.repeat(2 ** 21)}`)).toEqual([finding(null, null, '1,048,576 lines')]);
  });

  it('refuses a workbook that unpacks to too much, and one that understates its size', async () => {
    const path = 'xl/worksheets/sheet1.xml';
    const file = await zip({ ...workbookParts({ Data: [] }), [path]: `<a>${'<b/>'.repeat(100_000)}</a>` });
    const stating = (size: number) => {
      const forged = Buffer.from(file);
      // In the central directory, an entry's unpacked size stands 22 bytes before its name.
      forged.writeUInt32LE(size, forged.lastIndexOf(path) - 22);
      return forged;
    };
    expect(await faultsOf(stating(FILE_LIMITS.unpackedBytes + 1))).toEqual([finding(null, null, 'limit of 200 MB')]);
    expect(await faultsOf(stating(100))).toEqual([finding(null, null, 'damaged')]);
  });

  it('lists the first thousand faults, and counts the rest', async () => {
    const faults = await faultsOf(`ref,amount\n${'a,x\n'.repeat(1500)}`);
    expect(faults).toHaveLength(1001);
    expect(faults.at(-1)).toEqual(finding(null, null, '500 more'));
  });
});

describe.each(['csv', 'xlsx'] as const)('writing %s', (format) => {
  const write = (batches: AsyncIterable<string[][]>) =>
    TABLE_WRITERS[format].write({ name: 'test', columns: ['ref', 'name'], batches });

  it('gives back every text, formulas too', async () => {
    const names = ['=1+1', "'=1+1", '+1', '@a', '-2', '="007"', '_x0041_', '<a & "b">', "O'Neil; Jr, 😀", '0012'];
    async function* batches() {
      for (const name of names) yield [['a', name]];
    }
    expect((await read(await buffer(write(batches())), LAYOUT)).entries.map(({ name }) => name)).toEqual(names);
  });

  it('fails when its source fails, and closes the source when the reader leaves', async () => {
    let closed: boolean;
    async function* endless(failAt: number) {
      try {
        for (let count = 0; count !== failAt; count += 1) yield [[`${count}`, `${Math.sin(count)}`]];
        throw new Error('lost');
      } finally {
        closed = true;
      }
    }
    await expect(buffer(write(endless(3)))).rejects.toThrow('lost');
    closed = false;
    const chunks = write(endless(-1));
    for (let count = 0; count < 3; count += 1) await chunks.next();
    await chunks.return(undefined);
    expect(closed).toBe(true);
  });
});

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseList } from '../../dist/libs/screening/src/index.js';
import { report } from './measure.mjs';

export const MAIN_LIST = 'ofac-sdn-2024-05';
const WEEK_BEFORE = `${MAIN_LIST}/previous/sdn-2024-04-26.csv`;

const inFolder = (folder, names) => names.map((name) => `${folder}/${name}.csv`);
const sdn = (folder) => inFolder(folder, ['sdn', 'alt', 'add', 'sdn_comments']);

/** The counts that the lists' SOURCES.md gives, which were made without these parsers. */
const LISTS = [
  {
    format: 'ofac-csv',
    files: sdn(MAIN_LIST),
    counts: {
      entries: 14_965,
      people: 6854,
      organizations: 6884,
      vessels: 851,
      aircraft: 376,
      wallets: 154,
      aliases: 18_018,
      'weak aliases': 3695,
    },
  },
  { format: 'ofac-csv', files: [WEEK_BEFORE], counts: { entries: 14_668 } },
  { format: 'ofac-csv', files: sdn('ofac-sdn-2021-07'), counts: { entries: 8976, aliases: 11_910, wallets: 9 } },
  {
    format: 'ofac-csv',
    files: inFolder('ofac-consolidated-2025-12', ['cons_prim', 'cons_alt', 'cons_add', 'cons_comments']),
    counts: { entries: 442, aliases: 1073 },
  },
  {
    format: 'ofac-xml',
    files: ['ofac-consolidated-xml-2022-03/consolidated.xml'],
    counts: { entries: 462, aliases: 1098, 'weak aliases': 68 },
  },
  { format: 'un-xml', files: ['un/consolidated.xml'], counts: { entries: 1011, people: 736, organizations: 275 } },
  { format: 'us-csl', files: ['us-csl-2022/consolidated.csv.gz'], counts: { entries: 14_160, wallets: 31 } },
];

const walletsOf = (entries) => new Set(entries.flatMap(({ wallets }) => wallets));

function countsOf(entries) {
  const ofType = (wanted) => entries.filter(({ type }) => type === wanted).length;
  const namesOfKind = (wanted) => entries.flatMap(({ names }) => names).filter(({ kind }) => kind === wanted).length;
  return {
    entries: entries.length,
    people: ofType('person'),
    organizations: ofType('organization'),
    vessels: ofType('vessel'),
    aircraft: ofType('aircraft'),
    aliases: namesOfKind('alias'),
    'weak aliases': namesOfKind('weak'),
    wallets: walletsOf(entries).size,
  };
}

function expectCounts(what, found, expected) {
  const wrong = Object.keys(expected).filter((name) => found[name] !== expected[name]);
  const texts = Object.keys(expected).map(
    (name) => `${found[name]} ${name}${wrong.includes(name) ? ` (expected ${expected[name]})` : ''}`,
  );
  report(wrong.length === 0, `${what}: ${texts.join(', ')}`);
}

/** The addresses that another project extracted from OFAC's XML must take in all that the CSV files gave. */
function checkWallets(find, entries) {
  const tickers = ['ETH', 'USDT', 'USDC', 'ARB', 'BSC', 'ETC'];
  const paths = tickers.flatMap((ticker) => find(`ofac-crypto/sanctioned_addresses_${ticker}.txt`) ?? []);
  if (paths.length === 0) return console.log('absent ofac-crypto');
  const texts = paths.map((path) => readFileSync(path, 'utf8').toLowerCase());
  const extracted = new Set(texts.flatMap((text) => text.match(/0x[0-9a-f]{40}/g) ?? []));
  const inBoth = [...walletsOf(entries)].filter((wallet) => extracted.has(wallet)).length;
  const found = { wallets: extracted.size, 'of them read from the SDN files': inBoth };
  expectCounts('ofac-crypto', found, { wallets: 156, 'of them read from the SDN files': 154 });
}

/** Reads each list that `find` has a path for, prints its counts, and returns the entries of the main one. */
export async function checkRealLists(find) {
  const read = new Map();
  for (const { format, files, counts } of LISTS) {
    if (!find(files[0])) {
      console.log(`absent ${files[0]}`);
      continue;
    }
    const paths = files.flatMap((file) => find(file) ?? []);
    const { entries } = await parseList(
      format,
      paths.map((path) => ({ name: basename(path), bytes: readFileSync(path) })),
    );
    expectCounts(files[0], countsOf(entries), counts);
    read.set(files[0], entries);
  }
  const [main, before] = [read.get(LISTS[0].files[0]), read.get(WEEK_BEFORE)];
  if (before) {
    const onlyIn = (ours, theirs) => {
      const ids = new Set(theirs.map(({ id }) => id));
      return ours.filter(({ id }) => !ids.has(id)).length;
    };
    const change = { added: onlyIn(main, before), removed: onlyIn(before, main) };
    expectCounts('the week between', change, { added: 305, removed: 8 });
  }
  checkWallets(find, main);
  return main;
}

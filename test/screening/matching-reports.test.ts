// Faults that users have reported in other screening tools.
import { entry, search } from './matching-support';

const day = (date: string) => [{ from: date, to: date }];

it('searches aliases whatever else the query gives', () => {
  const names = [
    { name: 'ORLOV, Pavel', kind: 'primary' },
    { name: 'ADLER, Paul', kind: 'alias' },
  ] as const;
  const list = [entry('1', 'person', { names: [...names], birthDates: day('1970-01-02'), countries: ['RU'] })];
  for (const more of [{}, { country: 'RU' }, { country: 'DE', birthDate: '1999-09-09', type: 'person' as const }])
    expect(search(list, { name: 'Paul Adler', ...more })).toMatchObject([{ matchedName: 'ADLER, Paul' }]);
});

it('finds a person by family name alone, and by a national id', () => {
  const identifiers = [{ kind: 'Cedula No.', value: '5.123.464' }];
  const list = [entry('MADURO MOROS, Nicolas', 'person', { identifiers }), entry('MADERA, Luis')];
  expect(search(list, 'Maduro')).toMatchObject([{ matchedName: 'MADURO MOROS, Nicolas', score: 0.77 }]);
  expect(search(list, '5123464')).toMatchObject([{ score: 0.9, explanation: 'Cedula No. 5.123.464 is listed.' }]);
  expect(search(list, 'Maduro 5123464')).toMatchObject([{ matchedName: 'MADURO MOROS, Nicolas' }]);
  expect(search(list, { name: 'Nicolas Maduro', identifiers: ['5123464'] })).toMatchObject([{ score: 1 }]);
});

it('keeps digits, and never matches on a legal form', () => {
  const list = [entry('11420 CORP.', 'organization')];
  expect(search(list, 'BELLETECH CORP', { threshold: 0.1 })).toEqual([]);
  expect(search(list, '11421 Corp')).toEqual([]);
  expect(search(list, '11420 Corporation')).toHaveLength(1);
});

it('does not take a person for a company of one word', () => {
  const list = [entry('EMMA LLC', 'organization')];
  for (const type of [undefined, 'person', 'organization'] as const)
    expect(search(list, { name: 'emma daniels', type })).toEqual([]);
  expect(search(list, 'Emma LLC')).toHaveLength(1);
});

it('wants more than a shared given name', () => {
  expect(search([entry('HABBASH, George')], 'George Bush', { threshold: 0.5 })).toEqual([]);
});

it('scores short names in full, and makes no hit of a birth date', () => {
  const born = { birthDates: day('1970-01-02'), countries: ['CN'] };
  const list = [entry('LI, Bo', 'person', born), entry('WU, Lei', 'person', born)];
  expect(search(list, 'Bo Li')).toMatchObject([{ score: 0.95 }]);
  expect(search(list, { name: 'Bo Li', birthDate: '1970-01-02', country: 'CN' })).toMatchObject([
    { matchedName: 'LI, Bo', score: 1 },
  ]);
});

it('shows the alias that matched, in the script that matched best', () => {
  const names = ['طارق سليمان', 'SULAYMAN, Tariq'].map((name) => ({ name, kind: 'alias' as const }));
  const list = [entry('1', 'person', { names })];
  expect(search(list, 'Tariq Sulayman')).toMatchObject([{ matchedName: 'SULAYMAN, Tariq', score: 0.95 }]);
  expect(search(list, 'طارق سليمان')).toMatchObject([{ matchedName: 'طارق سليمان', score: 0.95 }]);
});

it('ranks corroborated hits above name-only ones, and keeps contradicted ones', () => {
  const list = Object.entries({
    'other date and country': { birthDates: day('1950-05-05'), countries: ['US'] },
    'other date': { birthDates: day('1950-05-05') },
    'near date': { birthDates: day('1970-02-01') },
    name: {},
    country: { countries: ['RU'] },
    year: { birthDates: [{ from: '1970-01-01', to: '1970-12-31' }] },
    day: { birthDates: day('1970-01-02') },
    'day and country': { birthDates: day('1970-01-02'), countries: ['RU'] },
  }).map(([id, more]) => entry('ORLOV, Pavel', 'person', { id, ...more }));
  const hits = search(list, { name: 'Pavel Orlov', birthDate: '1970-01-02', country: 'ru' });
  expect(hits.map((hit) => hit.entry)).toEqual(list.toReversed());
  expect(new Set(hits.map(({ score }) => score)).size).toBe(list.length);
});

it('allows an edit in a short word, and tells an omitted patronymic from a contradicting one', () => {
  expect(search([entry('John Smith')], 'Jon Smith')).toMatchObject([{ score: 0.91 }]);
  const scoreOf = (name: string) => search([entry('ORLOV, Pavel Ilyich')], name, { threshold: 0.1 })[0].score;
  expect(scoreOf('Pavel Orlov')).toBe(0.915);
  expect(scoreOf('Pavel Petrovich Orlov')).toBe(0.555);
});

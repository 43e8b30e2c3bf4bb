import { MAX_NAME_LENGTH, MAX_NAME_WORDS, NameIndex, parseQuery, SearchTooWide } from '@gatehouse/screening';
import fc from 'fast-check';
import { entry, search } from './matching-support';

describe('a query', () => {
  it.each(['', '  ', '---', '?!', '\0', '🙂', 'Mr', 'Dr. Prof.', 'LLC', 'Co., Ltd.', 'ООО', 'S.A.', 'The', 'X'])(
    'of %j has nothing to compare, whatever its type',
    (name) => {
      for (const type of [undefined, 'person', 'organization'] as const) {
        expect(parseQuery({ name, type })).toEqual({
          comparable: false,
          reason: 'The name has nothing to compare: it is only punctuation, initials, titles or a legal form.',
        });
      }
    },
  );

  it('is read by its type where that decides', () => {
    const isComparable = (name: string) =>
      (['person', 'organization'] as const).map((type) => parseQuery({ name, type }).comparable);
    expect(isComparable('K.T.M.')).toEqual([false, true]);
    expect(isComparable('Premier')).toEqual([false, true]);
    expect(isComparable('Do Van Co')).toEqual([true, false]);
  });

  it.each(['P a v e l O r l o v', 'O r l o v, P a v e l', 'Pavel O.R.L.O.V.'])('of %j is read as words', (name) => {
    expect(search([entry('ORLOV, Pavel')], name)).toMatchObject([{ matchedName: 'ORLOV, Pavel' }]);
  });

  it('is refused, and not cut, beyond its limits', () => {
    expect(parseQuery({ name: 'a'.repeat(MAX_NAME_LENGTH) }).comparable).toBe(true);
    expect(parseQuery({ name: 'a'.repeat(MAX_NAME_LENGTH + 1) })).toMatchObject({
      reason: 'The name is longer than 500 characters.',
    });
    expect(parseQuery({ name: 'bo '.repeat(MAX_NAME_WORDS) }).comparable).toBe(true);
    for (const name of ['bo '.repeat(MAX_NAME_WORDS + 1), 'ab12'.repeat(MAX_NAME_WORDS)])
      expect(parseQuery({ name })).toMatchObject({ reason: 'The name has more than 64 words.' });
  });
});

describe('a hit', () => {
  it('says why', () => {
    const list = [entry('ORLOV, Yuriy Ilyich', 'person', { countries: ['RU'] })];
    expect(search(list, { name: 'Dr Iouri Orlob', country: 'RU' })[0].explanation).toBe(
      '"iouri" is another spelling of "yuriy"; "orlob" is about one letter from "orlov"; the query omits "ilyich"; ' +
        'the country RU is listed.',
    );
  });

  it('on a weak alias needs all of it, and scores lower', () => {
    const names = ['ABU SAMIR', 'Falcon'].map((name) => ({ name, kind: 'weak' as const }));
    const list = [entry('1', 'person', { names })];
    expect(search(list, 'Abu Samir')).toMatchObject([{ score: 0.79, explanation: expect.stringContaining('weak') }]);
    expect(search(list, 'Falcon')).toHaveLength(1);
    for (const name of ['Maria Falcon', 'Samir']) expect(search(list, name)).toEqual([]);
  });

  it('of another type needs the very name, and is never a ship or a company with a legal form', () => {
    const list = [entry('PAVEL ORLOV', 'vessel'), entry('PAVEL ORLOV LTD', 'organization')];
    expect(search(list, { name: 'Pavel Orlov', type: 'person' })).toEqual([]);
    expect(search(list, 'Pavel Orlov')).toHaveLength(2);
    expect(search([entry('ORLOV, Pavel')], { name: 'Pavel Orlov', type: 'organization' })).toMatchObject([
      { score: 0.75, explanation: expect.stringContaining('another type (person)') },
    ]);
    expect(search([entry('ORLOV, Pavel Ilyich')], { name: 'Pavel Orlov', type: 'organization' })).toEqual([]);
  });
});

describe('an index', () => {
  it('gives the best hits up to the limit', () => {
    const namesakes = Array.from({ length: 12 }, (_, id) => entry('ORLOV, Pavel Ilyich', 'person', { id: `${id}` }));
    const list = [...namesakes, entry('ORLOV, Pavel')];
    expect(search(list, 'Pavel Orlov')).toHaveLength(10);
    expect(search(list, 'Pavel Orlov', { limit: 1 })).toMatchObject([{ matchedName: 'ORLOV, Pavel' }]);
  });

  it('gives up on a search that would take too long, and does not answer in part', () => {
    const name = 'ali '.repeat(MAX_NAME_WORDS);
    expect(() =>
      search(
        Array.from({ length: 200 }, () => entry(name)),
        name,
      ),
    ).toThrow(SearchTooWide);
  });

  it('finds an identifier whatever its punctuation, but not a part of one', async () => {
    const identifiers = [{ kind: 'Passport', value: 'AB-123 456' }];
    const index = await NameIndex.build([entry('ORLOV, Pavel', 'person', { identifiers })]);
    expect(index.findIdentifier('ab123456')).toMatchObject([{ matchedName: 'ORLOV, Pavel' }]);
    for (const value of ['123456', 'AB1234567', '']) expect(index.findIdentifier(value)).toEqual([]);
  });

  const word = fc.stringMatching(/^[bdklmnrst][aeiou][bdklmnrst][aeiou][bdklmnrst]{1,2}[aeiou]v$/);
  const name = fc.array(word, { minLength: 2, maxLength: 4 }).map((words) => words.join(' '));
  const seeded = { seed: 8, numRuns: 200 };

  it('scores an entry the same alone as among others', () => {
    fc.assert(
      fc.property(fc.uniqueArray(name, { minLength: 1, maxLength: 20 }), (names) => {
        const list = names.map((listed) => entry(listed));
        const query = names[0].slice(1);
        expect(search(list, query, { limit: 20 })).toEqual(
          expect.arrayContaining(list.flatMap((one) => search([one], query))),
        );
      }),
      seeded,
    );
  });

  it('finds a name after any one wrong, missing or added letter', () => {
    const slip = fc.record({ at: fc.nat(), removed: fc.nat(1), added: fc.stringMatching(/^[a-z]?$/) });
    fc.assert(
      fc.property(name, slip, (listed, { at, removed, added }) => {
        const query = [...listed].toSpliced(at % listed.length, removed, added).join('');
        expect(search([entry(listed)], query)).toHaveLength(1);
      }),
      seeded,
    );
  });

  it('finds any comparable text by itself', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary', maxLength: 40 }), fc.string({ maxLength: 20 }), (any, ascii) => {
        const text = `${any} ${ascii}`;
        fc.pre(parseQuery({ name: text }).comparable);
        expect(search([entry(text, 'unknown')], text)).toMatchObject([{ score: 0.95 }]);
      }),
      seeded,
    );
  });
});

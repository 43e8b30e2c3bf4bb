import { entry, search } from './matching-support';

/** With the type given, without it, and on a list that gives none. */
function outcomes(type: 'person' | 'organization', name: string, listed: string) {
  return [
    search([entry(listed, type)], { name, type }),
    search([entry(listed, type)], { name }),
    search([entry(listed, 'unknown')], { name }),
  ].map((hits) => hits.length > 0);
}

describe("a person's name", () => {
  it.each([
    ['word order', 'Orlov Pavel Ilyich', 'ORLOV, Pavel Ilyich'],
    ['accents', 'Lukasz Zoltowski', 'ŻÓŁTOWSKI, Łukasz'],
    ['accents as separate marks', 'Jose\u0301 Nun\u0303ez', 'NUNEZ, Jose'],
    ['umlauts written out', 'Juergen Mueller', 'Jürgen Müller'],
    ['full-width letters', 'Ｐａｖｅｌ Ｏｒｌｏｖ', 'ORLOV, Pavel'],
    ['invisible characters', 'Pa\u200bvel Or\u00adlov', 'ORLOV, Pavel'],
    ['Cyrillic look-alikes', 'Раvеl Оrlоv', 'ORLOV, Pavel'],
    ['digits for letters', 'Pav3l 0rlov', 'ORLOV, Pavel'],
    ['a wrong letter', 'Pavel Orlob', 'ORLOV, Pavel'],
    ['swapped letters and no patronymic', 'Apvel Orlov', 'ORLOV, Pavel Ilyich'],
    ['a slip in each word', 'Konstantn Vereshagn', 'VERESHCHAGIN, Konstantin'],
    ['French romanisation', 'Iouri Tchaikine', 'CHAYKIN, Yuriy'],
    ['German romanisation', 'Jewgeni Schukow', 'ZHUKOV, Yevgeniy'],
    ['Ukrainian for Russian', 'Oleksandr Honcharenko', 'GONCHARENKO, Aleksandr'],
    ['Arabic spellings', 'Mohamed Youssef El-Khatib', 'AL-KHATIB, Muhammad Yusuf'],
    ['an assimilated article', 'Abdurrahman Nasser', "NASIR, 'Abd al-Rahman"],
    ['Cyrillic', 'Щербаков Юрий Фёдорович', 'SHCHERBAKOV, Yuri Fyodorovich'],
    ['Serbian Cyrillic', 'Милан Петровић', 'PETROVIC, Milan'],
    ['Greek', 'Ευάγγελος Μπακόπουλος', 'BAKOPOULOS, Evangelos'],
    ['Armenian', 'Արամ Պետրոսյան', 'PETROSIAN, Aram'],
    ['Georgian', 'გიორგი ბერიძე', 'BERIDZE, Giorgi'],
    ['Arabic', 'خالد محمود الحسيني', 'AL-HUSAYNI, Khalid Mahmud'],
    ['Arabic, joined', 'عبدالكريم منصور', 'MANSOUR, Abdul Karim'],
    ['Arabic on the list', 'Tariq Suleiman', 'طارق سليمان'],
    ['Arabic, split', 'حسن فضل الله', 'FADLALLAH, Hassan'],
    ['Persian', 'بهرام کاظمی', 'KAZEMI, Bahram'],
    ['Hebrew', 'דוד מזרחי', 'MIZRAHI, David'],
    ['Devanagari', 'राजेश शर्मा', 'SHARMA, Rajesh'],
    ['Chinese', '王建国', 'WANG, Jianguo'],
    ['Chinese on the list', 'Jianguo Wang', '王建国'],
    ['traditional for simplified', '張偉國', '张伟国'],
    ['Korean', '박정호', 'PAK, Jong Ho'],
    ['Korean, southern style', '이민수', 'Lee Min-soo'],
    ['katakana', 'マリオ・ロッシ', 'Mario Rossi'],
    ['two scripts at once', 'Wang Jianguo (王建国)', 'WANG, Jianguo'],
    ['titles', 'H.E. Prof. Dr. Pavel Orlov Jr.', 'ORLOV, Pavel'],
    ['a title on the list', 'Karim Noorzai', 'Mullah Haji Karim NOORZAI'],
    ['a family name that is also a title', 'Mary Bishop', 'BISHOP, Mary Ann'],
    ['a family name that is also a particle', 'Le Minh', 'LE, Minh Quang'],
    ['an initial', 'P. Orlov', 'ORLOV, Pavel'],
    ['initials', 'Orlov P.I.', 'ORLOV, Pavel Ilyich'],
    ['initials on the list', 'Pavel Ilyich Orlov', 'Pavel I. Orlov'],
    ['a one-letter family name', 'Chol O', 'O, Chol Su'],
    ['a nickname', 'Bob Hartwell', 'HARTWELL, Robert'],
    ['joined words', 'PavelOrlov', 'ORLOV, Pavel'],
    ['joined words with a slip', 'KonstantinOrlob', 'ORLOV, Konstantin'],
    ['split words', 'Anna Van Der Meulen', 'VANDERMEULEN, Anna'],
    ['an apostrophe', 'Sean O Brien', "O'BRIEN, Sean"],
    ['no second family name', 'Ramon Quiroga', 'QUIROGA BELTRAN, Ramon Luis'],
    ['a middle name that the list lacks', 'Pavel Ilyich Orlov', 'ORLOV, Pavel'],
    ['a single listed name', 'Teuku Suryadarma', 'SURYADARMA'],
  ])('matches despite %s', (_, name, listed) => {
    expect(outcomes('person', name, listed)).toEqual([true, true, true]);
  });

  it.each([
    ['another family name', 'Pavel Sokolov', 'ORLOV, Pavel'],
    ['another given name', 'Dmitry Orlov', 'ORLOV, Pavel'],
    ['another patronymic', 'Pavel Petrovich Orlov', 'ORLOV, Pavel Ilyich'],
    ['another initial', 'D. Orlov', 'ORLOV, Pavel'],
    ['another middle initial', 'Pavel D. Orlov', 'ORLOV, Pavel Ilyich'],
    ['a given name alone', 'Pavel', 'ORLOV, Pavel'],
    ['a shared title', 'Sheikh Karim Haddad', 'Sheikh Karim Mansour'],
    ['a given name that is also a title', 'Laura Hartwell', 'HARTWELL, Prince'],
    ['family names that are also titles', 'Mary Duke', 'BISHOP, Mary'],
    ['a given name that is also a particle', 'Ben Hartwell', 'HARTWELL, Robert'],
    ['short words two letters apart', 'Li Wei', 'Li Wan'],
    ['another syllable', '王建华', 'WANG, Jianguo'],
    ['one syllable more', '王建国', 'WANG, Jian'],
    ['father and son exchanged', 'Karim bin Faisal Haddad', 'Faisal bin Karim Haddad'],
  ])('does not match with %s', (_, name, listed) => {
    expect(search([entry(listed)], name)).toEqual([]);
  });
});

describe("an organization's name", () => {
  it.each([
    ['a form written out', 'Norvex Gesellschaft mit beschränkter Haftung', 'NORVEX GMBH'],
    ['a form with dots', 'Norvex S.A. de C.V.', 'NORVEX SA DE CV'],
    ['a translated form', 'Norvex LLC', 'OBSHCHESTVO S OGRANICHENNOI OTVETSTVENNOSTYU NORVEX'],
    ['Cyrillic', 'ПАО «Северсталь-Норд»', 'SEVERSTAL NORD PJSC'],
    ['Chinese', '华光科技有限公司', 'Huaguang Keji Co., Ltd.'],
    ['no form', 'Norvex', 'NORVEX CO., LTD.'],
    ['another form', 'Norvex AG', 'NORVEX GMBH'],
    ['a joined form', 'NorvexAG', 'NORVEX AG'],
    ['a misspelled form', 'Norvex Limted', 'NORVEX LIMITED'],
    ['omitted generic words', 'Norvex', 'Shenzhen Norvex Digital Technology Co., Ltd.'],
    ['a branch', 'Norvex Bank (Cyprus) Ltd', 'NORVEX BANK'],
    ['abbreviations', 'Norvex Intl Mfg', 'NORVEX INTERNATIONAL MANUFACTURING'],
    ['an ampersand', 'Hale & Dorn', 'THE HALE AND DORN COMPANY'],
    ['spaced letters', 'K T M Shipping', 'K.T.M. SHIPPING S.A.'],
    ['a typo', 'Norvax Tradng', 'NORVEX TRADING'],
    ['group for holding', 'Norvex Group', 'NORVEX HOLDING'],
    ['an ordinal', '7th Harbour Brigade', 'SEVENTH HARBOUR BRIGADE'],
    ['a number in words', 'Unit Twenty-One', 'UNIT 21'],
    ['a Roman numeral', 'Norvex Fund 4', 'NORVEX FUND IV'],
    ['a joined number', 'Norvex24', 'NORVEX 24'],
    ['the next fund of a series', 'Norvex Fund III LP', 'NORVEX FUND IV LP'],
    ['only common words, all the same', 'General Trading Co', 'GENERAL TRADING COMPANY'],
    ['a name that is also a title', 'Premier Ltd', 'PREMIER LIMITED'],
  ])('matches despite %s', (_, name, listed) => {
    expect(outcomes('organization', name, listed)).toEqual([true, true, true]);
  });

  it.each([
    ['a shared form', 'Belmar Limited Liability Company', 'NORVEX LIMITED LIABILITY COMPANY'],
    ['shared generic words', 'Belmar International Trading', 'NORVEX INTERNATIONAL TRADING'],
    ['a generic word alone', 'Shipping Ltd', 'NORVEX SHIPPING LTD'],
    ['another trade', 'Norvex Import', 'NORVEX EXPORT'],
    ['another country', 'Norvex Bank of Iraq', 'NORVEX BANK OF IRAN'],
    ['another number', 'Norvex 12', 'NORVEX 13'],
    ['other letters', 'KTM Shipping', 'KBS SHIPPING'],
    ['a slip in a short sole word', 'Nova', 'NOVO'],
    ['another form and another word', 'Norvex Marine AG', 'NORVEX GMBH'],
  ])('does not match with %s', (_, name, listed) => {
    expect(search([entry(listed, 'organization')], name)).toEqual([]);
  });

  it('ranks an equivalent legal form over an omitted one, and that over a contradicting one', () => {
    const names = ['NORVEX AG', 'NORVEX', 'OOO NORVEX'];
    const hits = search(
      names.map((name) => entry(name, 'organization')),
      'Norvex LLC',
    );
    expect(hits.map(({ matchedName, score }) => [matchedName, score])).toEqual([
      ['OOO NORVEX', 0.95],
      ['NORVEX', 0.935],
      ['NORVEX AG', 0.75],
    ]);
  });
});

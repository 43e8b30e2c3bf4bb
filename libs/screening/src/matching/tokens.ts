import { createRequire } from 'node:module';

// The package is an ES module, which Node can require but TypeScript will not import into CommonJS.
export const { default: anyAscii } = createRequire(__filename)('any-ascii') as { default: (text: string) => string };

/**
 * How far a word's Latin spelling can be trusted. `alphabet` keeps every sound. `phonetic` scripts leave out vowels or
 * merge consonants. `han` and `hangul` are read a syllable at a time, the one exactly and the other by ear.
 */
export type Script = 'alphabet' | 'phonetic' | 'han' | 'hangul';

export interface Token {
  /** Lower-case ASCII letters and digits. */
  text: string;
  script: Script;
  /** Only punctuation parts it from the token before, as in "S.A.". */
  attached: boolean;
  afterComma: boolean;
  inCapitals: boolean;
}

const PRINTABLE_ASCII = /^[ -~]*$/;
const TOKEN = /[\p{sc=Han}\p{sc=Hangul}]|(?:(?![\p{sc=Han}\p{sc=Hangul}])[\p{L}\p{M}\p{N}])+/gu;
const ASCII_TOKEN = /[a-z0-9]+/gi;
const APOSTROPHES = /['`´‘’ʹʺʻʼʾʿ]/g;
const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}\u0640]/gu;
const ALPHABETS = /^[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Armenian}\p{sc=Georgian}\p{N}]/u;
const ARABIC_ARTICLE = /(?<![\p{L}\p{M}])ال(?!له(?!\p{L}))(?=\p{L}{2})/gu;

const FOREIGN_TWINS = 'АВЕКМНОРСТУХІЈЅаеорсухіјѕкΑΒΕΖΗΙΚΜΝΟΡΤΥΧοινα';
const LATIN_TWINS = 'ABEKMHOPCTYXIJSaeopcyxijskABEZHIKMNOPTYXoiva';

/** Where passports and lists depart from a letter-by-letter transliteration. */
const CONVENTIONS: [RegExp, string][] = [
  [/ο[υύ]/g, 'ou'],
  [/α[υύ]/g, 'av'],
  [/ε[υύ]/g, 'ev'],
  [/^μπ/, 'b'],
  [/^ντ/, 'd'],
  [/^γκ/, 'g'],
  [/γ[γκ]/g, 'ng'],
  [/[اأآةىə]|^[عא]/g, 'a'],
  [/إ/g, 'i'],
  [/(?<=.)[هح]$/, 'ah'],
  [/[ッっー]/g, ''],
  [/[ђћ]/g, 'ć'],
  [/^박$/, 'pak'],
  [/^이$/, 'yi'],
];

/** Splits a name into words and spells each in ASCII. */
export function tokensOf(name: string): Token[] {
  const isAscii = PRINTABLE_ASCII.test(name);
  const text = (isAscii ? name : tidy(name)).replace(APOSTROPHES, '').replaceAll('%', ' percent');
  const tokens: Token[] = [];
  let end = 0;
  for (const { 0: written, index } of text.matchAll(isAscii ? ASCII_TOKEN : TOKEN)) {
    const gap = text.slice(end, index);
    end = index + written.length;
    const isPlain = isAscii || PRINTABLE_ASCII.test(written);
    const latin = isPlain ? written.toLowerCase() : romanize(written);
    if (!latin) continue;
    tokens.push({
      text: latin,
      script: isPlain ? 'alphabet' : scriptOf(written),
      attached: tokens.length > 0 && !/\s/.test(gap),
      afterComma: gap.includes(','),
      inCapitals: isPlain && written === written.toUpperCase(),
    });
  }
  return tokens;
}

/** Apostrophes and trade marks go first, because NFKC would turn them into spaces and letters. */
function tidy(name: string): string {
  return name
    .replace(APOSTROPHES, '')
    .replace(/[™℠№]/g, ' ')
    .normalize('NFKC')
    .replace(INVISIBLE, '')
    .replace(ARABIC_ARTICLE, 'al ');
}

function scriptOf(word: string): Script {
  if (ALPHABETS.test(word)) return 'alphabet';
  if (/\p{sc=Han}/u.test(word)) return 'han';
  return /\p{sc=Hangul}/u.test(word) ? 'hangul' : 'phonetic';
}

function romanize(word: string): string {
  let text = inOneAlphabet(word).toLowerCase();
  for (const [pattern, latin] of CONVENTIONS) text = text.replace(pattern, latin);
  return anyAscii(text)
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');
}

/** A word that mixes alphabets is read as it looks: "Рutin" with a Cyrillic first letter is Putin, not Rutin. */
function inOneAlphabet(word: string): string {
  if (!/[a-z]/i.test(word)) return word;
  const letters = [...word];
  const isForeign = letters.some((letter) => /\p{sc=Cyrillic}/u.test(letter) && !FOREIGN_TWINS.includes(letter));
  const [from, to] = isForeign ? [LATIN_TWINS, FOREIGN_TWINS] : [FOREIGN_TWINS, LATIN_TWINS];
  return letters.map((letter) => to[from.indexOf(letter)] ?? letter).join('');
}

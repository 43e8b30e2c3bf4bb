import { SYNONYMS } from './lexicon/organizations';
import { COMMON_GIVEN_NAMES, NICKNAMES, SPELLINGS } from './lexicon/people';
import { wordsOf } from './lexicon/table';
import type { Script } from './tokens';

/** A word with all that comparing it takes. An index holds each distinct word once. */
export interface Word {
  text: string;
  /** The text without the differences between systems of romanisation: Yuriy, Iouri and Yuri share one. */
  key: string;
  script: Script;
  /** A bit for each letter of the text, and of the key, to dismiss most pairs of words without comparing them. */
  letters: number;
  keyLetters: number;
  /** Numbers of the word's groups in the lexicon, or 0. */
  spelling: number;
  nickname: number;
  isCommonGivenName: boolean;
}

const FOLDS: Record<string, string> = {
  ...{ shch: 'x', tsch: 'x', sch: 'x', tch: 'x', sh: 'x', ch: 'x', sz: 'x', cz: 'x', dzh: 'j', zh: 'j', dj: 'j' },
  ...{ kh: 'h', gh: 'g', ph: 'f', th: 't', dh: 'd', ck: 'k', q: 'k', c: 'k', ce: 'se', ci: 'si', cy: 'si' },
  ...{ x: 'ks', w: 'v', tz: 'z', ou: 'u', oo: 'u', ee: 'i', y: 'i', ye: 'e', ie: 'e', ae: 'a', oe: 'o', ue: 'u' },
  // Digits that stand in for letters.
  ...{ 0: 'o', 1: 'i', 3: 'e', 4: 'a', 5: 's', 7: 't', 8: 'b' },
};
const FOLDABLE = new RegExp(
  Object.keys(FOLDS)
    .sort((a, b) => b.length - a.length)
    .join('|'),
  'g',
);

export function isDigits(text: string): boolean {
  return /^\d+$/.test(text);
}

export function isSyllabic({ script }: Pick<Word, 'script'>): boolean {
  return script === 'han' || script === 'hangul';
}

export function keyOf(text: string): string {
  if (text.length === 1 || isDigits(text)) return text;
  return text
    .replace(FOLDABLE, (found) => FOLDS[found] ?? found)
    .replace(/(.)\1+/g, '$1')
    .replace(/(?<=..[aeiou])h$/, '')
    .replace(/(?<=..[aeiou])j$/, (_, at: number, key: string) => (key[at - 1] === 'i' ? '' : 'i'));
}

/** For each letter from a to z, its class of consonant, or a space where some script drops it. */
const SOUNDS = ' bcd  k   klnn bqlsd  ws s';

/** The consonants that survive any script, by class. It finds candidates and decides nothing. */
export function soundOf(key: string): string {
  let sound = '';
  for (let at = 0, last = ''; at < key.length; at++) {
    const consonant = SOUNDS[key.charCodeAt(at) - 97] ?? key[at]!;
    if (consonant !== ' ' && consonant !== last) sound += last = consonant;
  }
  return sound;
}

function numberGroups(groups: string[], keyFor: (text: string) => string): Map<string, number> {
  return new Map(groups.flatMap((group, index) => wordsOf(group).map((text) => [keyFor(text), index + 1] as const)));
}

/** Short words are looked up as written, since their keys would take in other names. */
function lexiconKey(text: string, key = keyOf(text)): string {
  return key.length > 4 ? key : `=${text}`;
}

const SPELLING_GROUPS = numberGroups([...SPELLINGS, ...SYNONYMS], (text) => lexiconKey(text));
const NICKNAME_GROUPS = numberGroups(NICKNAMES, (text) => lexiconKey(text));

export function lettersOf(text: string): number {
  let letters = 0;
  for (let at = 0; at < text.length; at++) letters |= 1 << (text.charCodeAt(at) & 31);
  return letters;
}

export function wordOf(text: string, script: Script): Word {
  const key = keyOf(text);
  const inLexicon = lexiconKey(text, key);
  return {
    text,
    key,
    script,
    letters: lettersOf(text),
    keyLetters: lettersOf(key),
    spelling: SPELLING_GROUPS.get(inLexicon) ?? 0,
    nickname: NICKNAME_GROUPS.get(inLexicon) ?? 0,
    isCommonGivenName: COMMON_GIVEN_NAMES.has(text),
  };
}

/** Two words written as one. */
export function joinWords(first: Word, second: Word): Word {
  const isDoubled = first.key.at(-1) === second.key[0] && !isDigits(second.text);
  return {
    text: first.text + second.text,
    key: first.key + (isDoubled ? second.key.slice(1) : second.key),
    script: first.script === 'alphabet' ? second.script : first.script,
    letters: first.letters | second.letters,
    keyLetters: first.keyLetters | second.keyLetters,
    spelling: 0,
    nickname: 0,
    isCommonGivenName: false,
  };
}

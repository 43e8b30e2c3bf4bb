import { editCosts, editDistance } from './edit-distance';
import type { Word } from './word';

export type Relation =
  'same' | 'spelling' | 'nickname' | 'sound' | 'typo' | 'distant' | 'initial' | 'number' | 'series';

/** How two words are alike, and what the difference takes off the score. */
export interface Likeness {
  relation: Relation;
  cost: number;
}

const SAME: Likeness = { relation: 'same', cost: 0 };
const SPELLING: Likeness = { relation: 'spelling', cost: 0.025 };
const SHORT_SPELLING: Likeness = { relation: 'spelling', cost: 0.06 };
const LISTED_SPELLING: Likeness = { relation: 'spelling', cost: 0.04 };
const NICKNAME: Likeness = { relation: 'nickname', cost: 0.12 };

const TYPING = editCosts({}, {});
const ROMANISING = editCosts({ h: 0.7, aeiou: 0.9 }, { aeiou: 0.7, 'ij sz fv gh gk sx uv ou ei': 0.55 });
const HEARING = editCosts(
  { aeiou: 0.08, v: 0.25, h: 0.35 },
  { aeiou: 0.15, 'uv ov': 0.1, 'ij bp fv bv fp dt gk gj jx sz sx jz lr hk hx': 0.25, 'mn dz st fh': 0.5 },
);

/** By the length of the longer word: the shorter it is, the likelier that an edit makes it another name. */
const ONE_EDIT = [1, 1, 0.17, 0.14, 0.12, 0.1, 0.085, 0.07, 0.06];
const TWO_EDITS = [1, 1, 1, 0.24, 0.24, 0.24, 0.23, 0.22, 0.18];
const BOTH_COMMON = 0.08;
/** Two edits change four letters at most. */
const MOST_DIFFERING_LETTERS = 4;
const VOWELS = [...'aeiou'].reduce((bits, vowel) => bits | (1 << (vowel.charCodeAt(0) & 31)), 0);

export function compareWords(a: Word, b: Word): Likeness | undefined {
  if (a.text === b.text) return SAME;
  // Two syllables in their own script are not misspellings of each other.
  if (a.script === b.script && (a.script === 'han' || a.script === 'hangul')) return undefined;
  if (a.key === b.key) return a.key.length > 3 ? SPELLING : SHORT_SPELLING;
  if (a.spelling !== 0 && a.spelling === b.spelling) return LISTED_SPELLING;
  const likeness = a.script !== b.script && (isByEar(a) || isByEar(b)) ? compareSounds(a, b) : compareLetters(a, b);
  const isNickname = a.nickname !== 0 && a.nickname === b.nickname;
  return isNickname && (likeness?.cost ?? 1) > NICKNAME.cost ? NICKNAME : likeness;
}

export function isByEar({ script }: Word): boolean {
  return script === 'phonetic' || script === 'hangul';
}

function compareLetters(a: Word, b: Word): Likeness | undefined {
  if (Math.abs(a.key.length - b.key.length) > 2) return undefined;
  if (bitsIn(a.letters ^ b.letters) > MOST_DIFFERING_LETTERS) return undefined;
  // A slip inside "sh" or "ou" is one edit of the text but two of the key, and the reverse holds for spellings.
  const typed = editDistance(a.text, b.text, TYPING, 2);
  const edits = Math.min(typed, editDistance(a.key, b.key, ROMANISING, 1.7) + 0.15);
  if (edits > 2) return undefined;
  const length = Math.min(Math.max(a.text.length, b.text.length), ONE_EDIT.length - 1);
  const [one, two] = [ONE_EDIT[length]!, TWO_EDITS[length]!];
  const cost = edits <= 1 ? one * edits : one + (two - one) * (edits - 1);
  if (cost > 0.25) return undefined;
  return {
    relation: edits < 1.5 ? 'typo' : 'distant',
    cost: a.isCommonGivenName && b.isCommonGivenName ? cost + BOTH_COMMON : cost,
  };
}

function compareSounds(a: Word, b: Word): Likeness | undefined {
  const consonants = Math.min(bitsIn(a.letters & ~VOWELS), bitsIn(b.letters & ~VOWELS));
  const edits = editDistance(a.key, b.key, HEARING, consonants >= 2 && a.key.length + b.key.length > 8 ? 1.3 : 0.6);
  return edits === Infinity ? undefined : { relation: 'sound', cost: 0.015 + 0.11 * edits };
}

function bitsIn(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

import { editCosts, editDistance } from './edit-distance';
import { isSyllabic, lettersOf, type Word } from './word';

export type Relation =
  'same' | 'spelling' | 'nickname' | 'sound' | 'faint' | 'typo' | 'distant' | 'initial' | 'number' | 'series';

/** How two words are alike, and what the difference takes off the score. */
export interface Likeness {
  relation: Relation;
  cost: number;
}

/** How many edits apart two words may be. */
export type Reach = 1 | 2;

const SAME: Likeness = { relation: 'same', cost: 0 };
const SPELLING: Likeness = { relation: 'spelling', cost: 0.025 };
const SHORT_SPELLING: Likeness = { relation: 'spelling', cost: 0.06 };
const LISTED_SPELLING: Likeness = { relation: 'spelling', cost: 0.04 };
const NICKNAME: Likeness = { relation: 'nickname', cost: 0.12 };

const TYPING = editCosts({}, {});
const ROMANISING = editCosts({ h: 0.7, aeiou: 0.9 }, { aeiou: 0.7, 'ij sz fv gh gk sx uv ou ei': 0.55 });
const HEARING = editCosts(
  { aeiou: 0.08, v: 0.25, h: 0.35 },
  { aeiou: 0.15, 'uv ov': 0.1, 'ij bp fv bv fp dt gk gj jx sz sx jz hk hx dz': 0.25, 'lr mn st fh': 0.45 },
);

const KOREAN = editCosts({ e: 0.15, h: 0.3, u: 0.45 }, { 'ou uv gk bp dt jx lr': 0.15, sx: 0.3 });

/** By the length of the longer word: the shorter it is, the likelier that an edit makes it another name. */
const ONE_EDIT = [1, 1, 0.17, 0.14, 0.12, 0.1, 0.085, 0.07, 0.06];
const TWO_EDITS = [1, 1, 1, 0.24, 0.24, 0.24, 0.23, 0.22, 0.19];
const BOTH_COMMON = 0.08;
const VOWELS = lettersOf('aeiou');
const CONSONANT_CLASSES = Object.entries({ bp: 'fv', dt: 'sz', gk: 'hj', szx: 'jhdt', lr: '', mn: '' }).map(
  ([members, others]) => ({ members: lettersOf(members), standIns: lettersOf(members + others) }),
);

/** With `reach` 1, words that are two edits apart may be passed over, which is much quicker. */
export function compareWords(a: Word, b: Word, reach: Reach = 2): Likeness | undefined {
  if (a.text === b.text) return SAME;
  // Two syllables in their own script are not misspellings of each other.
  if (a.script === b.script && isSyllabic(a)) return undefined;
  if (a.key === b.key) return a.key.length > 3 ? SPELLING : SHORT_SPELLING;
  if (a.spelling !== 0 && a.spelling === b.spelling) return LISTED_SPELLING;
  if (a.script !== b.script) return compareScripts(a, b, reach);
  const likeness = compareLetters(a, b, reach);
  const isNickname = a.nickname !== 0 && a.nickname === b.nickname;
  return isNickname && (likeness?.cost ?? 1) > NICKNAME.cost ? NICKNAME : likeness;
}

/** Whether so few edits could turn one set of letters into the other: each brings in one new letter at most. */
export function isWithin(reach: Reach, a: number, b: number): boolean {
  let onlyA = a & ~b;
  let onlyB = b & ~a;
  for (let edit = 0; edit < reach; edit++) {
    onlyA &= onlyA - 1;
    onlyB &= onlyB - 1;
  }
  return (onlyA | onlyB) === 0;
}

function compareLetters(a: Word, b: Word, reach: Reach): Likeness | undefined {
  // A slip inside "sh" or "ou" is one edit of the text but two of the key, and the reverse holds for spellings.
  const mayBeTyped = Math.abs(a.text.length - b.text.length) <= reach && isWithin(reach, a.letters, b.letters);
  const mayBeSpelled = Math.abs(a.key.length - b.key.length) <= reach && isWithin(reach, a.keyLetters, b.keyLetters);
  const typed = mayBeTyped ? editDistance(a.text, b.text, TYPING, reach) : Infinity;
  const spelled = mayBeSpelled ? editDistance(a.key, b.key, ROMANISING, reach === 1 ? 1.3 : 1.7) : Infinity;
  const edits = Math.min(typed, spelled + 0.15);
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

function compareScripts(a: Word, b: Word, reach: Reach): Likeness | undefined {
  // Pinyin is exact, and nearly every edit of a syllable gives another one.
  if (a.script === 'han' || b.script === 'han') return undefined;
  const isKorean = a.script === 'hangul' || b.script === 'hangul';
  const mayBeFaint = !isKorean && reach === 2 && a.key.length + b.key.length > 8;
  if (Math.max(unheard(a, b), unheard(b, a)) > (mayBeFaint ? 1 : 0)) return undefined;
  if (isKorean) {
    const edits = editDistance(a.key, b.key, KOREAN, 0.9);
    return edits === Infinity ? undefined : { relation: 'sound', cost: 0.02 + 0.05 * edits };
  }
  const consonants = Math.min(bitsIn(a.keyLetters & ~VOWELS), bitsIn(b.keyLetters & ~VOWELS));
  const edits = editDistance(a.key, b.key, HEARING, mayBeFaint && consonants >= 2 ? 1.3 : 0.6);
  if (edits === Infinity) return undefined;
  return { relation: edits < 0.8 ? 'sound' : 'faint', cost: 0.015 + 0.09 * edits };
}

/** How many classes of consonant in one word have nothing in the other that could stand for them. */
function unheard(a: Word, b: Word): number {
  let count = 0;
  for (const { members, standIns } of CONSONANT_CLASSES)
    if (a.keyLetters & members && !(b.keyLetters & standIns)) count++;
  return count;
}

function bitsIn(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

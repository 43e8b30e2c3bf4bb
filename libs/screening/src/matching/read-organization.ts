import { getNames } from 'i18n-iso-countries';
import { ANY_KIND, LEGAL_FORMS } from './lexicon/legal-forms';
import {
  CONNECTIVES,
  GENERIC_WORDS,
  NUMBER_WORDS,
  PLACES,
  ROMAN_NUMERALS,
  UMBRELLA_WORDS,
} from './lexicon/organizations';
import { wordsOf } from './lexicon/table';
import { type Part, type Reading, Role, sizeOf, type WordSource } from './reading';
import { type Token, tokensOf } from './tokens';
import { isDigits, isSyllabic, keyOf, type Word, wordOf } from './word';

interface LegalForm {
  words: string[];
  kinds: number;
  onlyAtTheEnd: boolean;
}

/** Long words are recognised in any romanisation, abbreviations only as written. */
function formKey({ text, key }: Pick<Word, 'text' | 'key'>): string {
  return text.length > 5 ? key : text;
}

/** By their last word, the longest first. */
const FORMS = new Map<string, LegalForm[]>();
for (const { kinds, anywhere, atTheEnd } of LEGAL_FORMS) {
  for (const phrase of [...anywhere, ...atTheEnd]) {
    const words = wordsOf(phrase).map((text) => formKey({ text, key: keyOf(text) }));
    const forms = [...(FORMS.get(words.at(-1)!) ?? []), { words, kinds, onlyAtTheEnd: atTheEnd.includes(phrase) }];
    forms.sort((a, b) => b.words.length - a.words.length);
    FORMS.set(words.at(-1)!, forms);
  }
}

const COUNTRIES = Object.values(getNames('en', { select: 'all' })).flat();
const PLACE_WORDS = new Set([...PLACES, ...COUNTRIES.flatMap((name) => tokensOf(name).map(({ text }) => text))]);

export function readOrganization(tokens: Token[], source: WordSource = wordOf): Reading {
  const words = joinLetters(joinLetters(tokens.flatMap(splitDigits), true), false);
  const parts = joinTens(
    words.map(({ text, script }, at) => partOf(source(text, script), at)),
    source,
  );
  const legalKinds = markLegalForms(parts);
  return { kind: 'organization', parts: parts.slice(), size: sizeOf(parts), legalKinds, isFamilyMarked: false };
}

/** "Fund3" is two words and "3rd" a number, while the digit in "Gazpr0m" stands for a letter. */
function splitDigits(token: Token): Token[] {
  if (!/\d/.test(token.text) || /^(?=.{5})(?:[a-z]+\d)+[a-z]+$/.test(token.text)) return [token];
  const pieces = token.text.replace(/^(\d+)(?:st|nd|rd|th)$/, '$1').match(/\d+|\D+/g) ?? [];
  return pieces.map((text) => ({ ...token, text }));
}

/** Makes one word of single letters: first of those that touch, so that "A.B.C. S.A." stays two words. */
function joinLetters(tokens: Token[], onlyAttached: boolean): Token[] {
  const joined: Token[] = [];
  let isInRun = false;
  for (const token of tokens) {
    const isLetter = token.text.length === 1 && token.script === 'alphabet' && !isDigits(token.text);
    if (isLetter && isInRun && (token.attached || !onlyAttached)) {
      const run = joined.pop()!;
      joined.push({ ...run, text: run.text + token.text });
    } else {
      joined.push(token);
    }
    isInRun = isLetter;
  }
  return joined;
}

function partOf(word: Word, at: number): Part {
  const { text } = word;
  if (isDigits(text)) return { word, role: Role.Number, value: text.replace(/^0+(?=.)/, '') };
  if (isSyllabic(word)) return { word, role: Role.Name };
  const value = NUMBER_WORDS.get(text) ?? (at > 0 ? ROMAN_NUMERALS.get(text) : undefined);
  if (value !== undefined) return { word, role: Role.Number, value: `${value}` };
  if (CONNECTIVES.has(text)) return { word, role: Role.Filler };
  if (UMBRELLA_WORDS.has(text)) return { word, role: Role.Umbrella };
  if (GENERIC_WORDS.has(text)) return { word, role: Role.Generic };
  return { word, role: PLACE_WORDS.has(text) ? Role.Place : Role.Name };
}

/** "Forty Four" is 44. */
function joinTens(parts: Part[], source: WordSource): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const tens = NUMBER_WORDS.get(joined.at(-1)?.word.text ?? '') ?? 0;
    if (tens >= 20 && part.value?.length === 1) {
      const value = `${tens + Number(part.value)}`;
      joined[joined.length - 1] = { word: source(value, 'alphabet'), role: Role.Number, value };
    } else {
      joined.push(part);
    }
  }
  return joined;
}

/** Gives the parts of legal forms their role, and returns the kinds of body that they stand for. */
function markLegalForms(parts: Part[]): number {
  let kinds = 0;
  let isAtTheEnd = true;
  for (let end = parts.length; end > 0;) {
    const last = parts[end - 1]!;
    const form = FORMS.get(formKey(last.word))?.find(({ words, onlyAtTheEnd }) => {
      const start = end - words.length;
      if (start < 0 || (onlyAtTheEnd && !isAtTheEnd)) return false;
      return words.every((word, at) => formKey(parts[start + at]!.word) === word);
    });
    if (form) {
      for (const part of parts.slice(end - form.words.length, end)) part.role = Role.LegalForm;
      // "Co." beside another form adds nothing to it.
      if (kinds === 0 || kinds === ANY_KIND) kinds = form.kinds;
      else if (form.kinds !== ANY_KIND) kinds |= form.kinds;
    } else if (last.role !== Role.Filler && last.role !== Role.Umbrella) {
      isAtTheEnd = false;
    }
    end -= form?.words.length ?? 1;
  }
  return kinds;
}

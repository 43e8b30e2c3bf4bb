import { isWithin } from './compare-words';
import type { Part, Reading, Role } from './reading';
import { joinWords, type Word } from './word';

/** One part of a name, or several neighbours written as one word. */
export interface Span {
  parts: Part[];
  word: Word;
  /** That of its most telling part. */
  role: Role;
}

export const LONGEST_SPAN = 4;

/**
 * Every part, and every run of neighbours. In a person's name the last word neighbours the first. Given the spans of
 * another name, it saves making the runs that cannot be like any of them.
 */
export function spansOf({ kind, parts }: Reading, others?: Span[]): Span[] {
  const spans = parts.map((part): Span => ({ parts: [part], word: part.word, role: part.role }));
  for (let start = 0; start < parts.length; start++) {
    const longest = Math.min(LONGEST_SPAN, kind === 'person' ? parts.length : parts.length - start);
    const first = parts[start]!.word;
    let { letters, keyLetters } = first;
    let isAlphabetic = first.script === 'alphabet';
    for (let length = 2; length <= longest; length++) {
      const { word } = parts[(start + length - 1) % parts.length]!;
      letters |= word.letters;
      keyLetters |= word.keyLetters;
      isAlphabetic &&= word.script === 'alphabet';
      if (!others || !isAlphabetic || mayMatch(letters, keyLetters, others)) spans.push(runOf(parts, start, length));
    }
  }
  for (let at = 1; at < parts.length - 1; at++) {
    // The Arabic article melts into a compound: Salah al-Din is Salahuddin.
    if (parts[at]!.word.text !== 'al' && parts[at]!.word.text !== 'el') continue;
    const [before, after] = [parts[at - 1]!, parts[at + 1]!];
    const role = before.role > after.role ? before.role : after.role;
    spans.push({ parts: [before, parts[at]!, after], word: joinWords(before.word, after.word), role });
  }
  return spans;
}

function mayMatch(letters: number, keyLetters: number, others: Span[]): boolean {
  for (const { parts, word } of others) {
    if (keyLetters === word.keyLetters) return true;
    if (parts.length > 1) continue;
    if (word.script !== 'alphabet' || isWithin(1, letters, word.letters) || isWithin(1, keyLetters, word.keyLetters))
      return true;
  }
  return false;
}

function runOf(parts: Part[], start: number, length: number): Span {
  const first = parts[start]!;
  const run: Span = { parts: [first], word: first.word, role: first.role };
  for (let at = 1; at < length; at++) {
    const next = parts[(start + at) % parts.length]!;
    run.parts.push(next);
    run.word = joinWords(run.word, next.word);
    if (next.role > run.role) run.role = next.role;
  }
  return run;
}

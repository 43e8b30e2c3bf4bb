import { compareWords, isWithin } from './compare-words';
import { Postings } from './postings';
import type { Script } from './tokens';
import { soundOf, type Word, wordOf } from './word';

/** Ways in which a word is filed. Each seeds a hash of its own. */
const [KEY, SHORTENED, START, END, OUTLINE, SOUND, FOREIGN_SOUND, SPELLING, NICKNAME] = [1, 2, 3, 4, 5, 6, 7, 8, 9];
/** In a longer word, one edit leaves the first three letters or the last three as they were. */
const SHORT = 6;

/** The distinct words of a list, filed so that those like a given word are found without a scan. */
export class Vocabulary {
  private readonly words: Word[] = [];
  private readonly ids = new Map<string, number>();
  private readonly filed = new Postings();
  /** Each word's two sets of letters, side by side: sifting them is quicker than visiting the words. */
  private readonly letters: number[] = [];

  /** The number of a word, which is added if it is new. */
  idOf(text: string, script: Script): number {
    const label = script === 'alphabet' ? text : `${script} ${text}`;
    let id = this.ids.get(label);
    if (id === undefined) {
      const word = wordOf(text, script);
      id = this.words.push(word) - 1;
      this.letters.push(word.letters, word.keyLetters);
      this.ids.set(label, id);
      const sound = hash(script === 'alphabet' ? SOUND : FOREIGN_SOUND, soundOf(word.key));
      for (const signature of [hash(KEY, word.key), sound, ...groupsOf(word), ...shapesOf(word)])
        this.filed.add(signature, id);
    }
    return id;
  }

  readonly share = (text: string, script: Script): Word => this.words[this.idOf(text, script)]!;

  /** Words two edits away are looked for only where they can make a match: for a long word that stands alone. */
  forEachLike(word: Word, isJoined: boolean, visit: (id: number) => void): void {
    const { words, letters, filed } = this;
    const reach = isJoined || word.text.length < SHORT ? 1 : 2;
    const consider = (id: number): void => {
      if (compareWords(word, words[id]!, reach)) visit(id);
    };
    const sound = soundOf(word.key);
    filed.forEach(hash(KEY, word.key), visit);
    for (const signature of groupsOf(word)) filed.forEach(signature, visit);
    if (word.script === 'han') return;
    filed.forEach(hash(FOREIGN_SOUND, sound), consider);
    if (word.script !== 'alphabet') {
      filed.forEach(hash(SOUND, sound), consider);
      if (word.script === 'hangul') return;
    }

    const seen = new Set<number>();
    const sift = (id: number): void => {
      const isNear = isWithin(reach, word.letters, letters[2 * id]!) || isWithin(reach, word.keyLetters, letters[2 * id + 1]!);
      if (!isNear || seen.has(id)) return;
      seen.add(id);
      consider(id);
    };
    if (word.script === 'alphabet' && sound.length > 1) filed.forEach(hash(SOUND, sound), sift);
    for (const signature of shapesOf(word)) filed.forEach(signature, sift);
  }

  /** The words that are spelled, or in another script sound, like a piece of `word`. */
  forEachAsPiece(word: Word, piece: string, visit: (id: number) => void): void {
    this.filed.forEach(hash(KEY, piece), visit);
    if (word.script !== 'phonetic' || piece.length < 3 || word.key.length < SHORT) return;
    const heard = wordOf(piece, word.script);
    this.filed.forEach(hash(SOUND, soundOf(piece)), (id) => {
      if (compareWords(heard, this.words[id]!)) visit(id);
    });
  }
}

function groupsOf({ spelling, nickname }: Word): number[] {
  const groups = spelling ? [hash(SPELLING, `${spelling}`)] : [];
  return nickname ? [...groups, hash(NICKNAME, `${nickname}`)] : groups;
}

/** Words that are an edit or two apart nearly always share one of these. */
function shapesOf({ text, key, script }: Word): number[] {
  // A misspelling is only looked for within one script.
  const seed = script === 'alphabet' ? 0 : 16;
  const shapes: number[] = [];
  if (text.length <= SHORT + 1) {
    shapes.push(hash(seed + SHORTENED, text));
    for (let at = 0; at < text.length; at++) shapes.push(hash(seed + SHORTENED, text, at));
  }
  if (text.length >= SHORT - 1) {
    shapes.push(hash(seed + START, key.slice(0, 3)), hash(seed + END, key.slice(-3)));
    shapes.push(hash(seed + OUTLINE, `${key[0]}${key.at(-1)}${key.length}`));
  }
  return shapes;
}

/** FNV-1a, of the text without one letter if asked. A collision only adds a candidate. */
function hash(seed: number, text: string, without = -1): number {
  let value = Math.imul(0x811c9dc5 ^ seed, 0x01000193);
  for (let at = 0; at < text.length; at++) if (at !== without) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  return value ^ (value >>> 15);
}

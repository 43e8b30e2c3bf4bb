import { compareWords, isByEar, type Likeness } from './compare-words';
import { Postings } from './postings';
import type { Script } from './tokens';
import { soundOf, type Word, wordOf } from './word';

/** Ways in which a word is filed. Each seeds a hash of its own. */
const [KEY, SHORTENED, START, END, OUTLINE, SOUND, SPELLING, NICKNAME] = [1, 2, 3, 4, 5, 6, 7, 8];
/** In a longer word, one edit leaves the first three letters or the last three as they were. */
const SHORT = 6;

/** The distinct words of a list, filed so that those like a given word are found without a scan. */
export class Vocabulary {
  private readonly words: Word[] = [];
  private readonly ids = new Map<string, number>();
  private readonly filed = new Postings();

  /** The number of a word, which is added if it is new. */
  idOf(text: string, script: Script): number {
    const label = script === 'alphabet' ? text : `${script} ${text}`;
    let id = this.ids.get(label);
    if (id === undefined) {
      const word = wordOf(text, script);
      id = this.words.push(word) - 1;
      this.ids.set(label, id);
      for (const signature of signaturesOf(word)) this.filed.add(signature, id);
    }
    return id;
  }

  readonly share = (text: string, script: Script): Word => this.words[this.idOf(text, script)]!;

  forEachLike(word: Word, visit: (id: number, likeness: Likeness) => void): void {
    const found = new Set<number>();
    const consider = (id: number): void => {
      const likeness = compareWords(word, this.words[id]!);
      if (!likeness || found.has(id)) return;
      found.add(id);
      visit(id, likeness);
    };
    for (const signature of signaturesOf(word)) this.filed.forEach(signature, consider);
  }

  /** The words that are spelled, or in another script sound, like a piece of `word`. */
  forEachAsPiece(word: Word, piece: string, visit: (id: number) => void): void {
    this.filed.forEach(hash(KEY, piece), visit);
    if (!isByEar(word) || piece.length < 3) return;
    const heard = wordOf(piece, word.script);
    this.filed.forEach(hash(SOUND, soundOf(piece)), (id) => {
      if (compareWords(heard, this.words[id]!)) visit(id);
    });
  }
}

/** Two words that are alike nearly always share one of these. */
function signaturesOf({ text, key, spelling, nickname }: Word): Set<number> {
  const signatures = new Set([hash(KEY, key), hash(SOUND, soundOf(key))]);
  if (spelling) signatures.add(hash(SPELLING, `${spelling}`));
  if (nickname) signatures.add(hash(NICKNAME, `${nickname}`));
  if (text.length <= SHORT + 1) {
    signatures.add(hash(SHORTENED, text));
    for (let at = 0; at < text.length; at++) signatures.add(hash(SHORTENED, text.slice(0, at) + text.slice(at + 1)));
  }
  if (key.length >= 4) {
    signatures.add(hash(START, key.slice(0, 3)));
    signatures.add(hash(END, key.slice(-3)));
    signatures.add(hash(OUTLINE, `${key[0]}${key.at(-1)}${key.length}`));
  }
  return signatures;
}

/** FNV-1a. A collision only adds a candidate. */
function hash(seed: number, text: string): number {
  let value = Math.imul(0x811c9dc5 ^ seed, 0x01000193);
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  return value ^ (value >>> 15);
}

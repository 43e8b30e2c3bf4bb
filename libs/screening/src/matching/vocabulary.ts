import { compareWords, isWithin, type Reach } from './compare-words';
import { Postings } from './postings';
import type { Script } from './tokens';
import { soundOf, type Word, wordOf } from './word';

/** Ways in which a word is filed. Each seeds a hash of its own. */
const Filed = { Key: 1, Spelling: 2, Nickname: 3, Sound: 4, Shortened: 5, Start: 6, End: 7, Outline: 8 };
/** Added to a seed for words outside the alphabets, since a misspelling is only looked for within one script. */
const FOREIGN = 16;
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
      this.ids.set(label, id);
      this.letters.push(word.letters, word.keyLetters);
      const sounds = soundsOf(word).map((sound) => hash(Filed.Sound + (script === 'alphabet' ? 0 : FOREIGN), sound));
      for (const signature of [...identitiesOf(word), ...sounds, ...shapesOf(word, 0)]) this.filed.add(signature, id);
    }
    return id;
  }

  readonly share = (text: string, script: Script): Word => this.words[this.idOf(text, script)]!;

  sort(): void {
    this.filed.sort();
  }

  /** The numbers of the words that are like `word`. With `reach` 0, only those that are spelled or sound like it. */
  like(word: Word, reach: Reach | 0): number[] {
    const { words, letters, filed } = this;
    const found: number[] = [];
    for (const signature of identitiesOf(word)) filed.collect(signature, found);
    if (word.script === 'han') return found;

    const near: number[] = [];
    const spelled: number[] = [];
    for (const sound of soundsOf(word)) {
      filed.collect(hash(Filed.Sound + FOREIGN, sound), near);
      if (word.script !== 'alphabet') filed.collect(hash(Filed.Sound, sound), near);
      else if (sound.length > 2) filed.collect(hash(Filed.Sound, sound), spelled);
    }
    if (reach > 0 && word.script !== 'hangul')
      for (const signature of shapesOf(word, reach)) filed.collect(signature, spelled);

    const edits = reach || 1;
    for (const id of spelled) {
      if (isWithin(edits, word.letters, letters[2 * id]!) || isWithin(edits, word.keyLetters, letters[2 * id + 1]!))
        near.push(id);
    }
    for (const id of near.length > 1 ? new Set(near) : near) if (compareWords(word, words[id]!, edits)) found.push(id);
    return found;
  }

  /** Appends the words that are spelled, or in a script without vowels sound, like a piece of a longer word. */
  collectPiece(piece: string, script: Script, found: number[]): void {
    this.filed.collect(hash(Filed.Key, piece), found);
    if (script !== 'phonetic' || piece.length < 3) return;
    const [word, heard]: [Word, number[]] = [wordOf(piece, script), []];
    this.filed.collect(hash(Filed.Sound, soundOf(piece)), heard);
    for (const id of heard) if (compareWords(word, this.words[id]!, 1)) found.push(id);
  }
}

/** Letters that are d or th in Arabic are z or s in Persian and Urdu: Rida is Reza. */
function soundsOf({ key, script }: Word): string[] {
  const sound = soundOf(key);
  if (script !== 'phonetic') return [sound];
  const places = [sound.indexOf('d'), sound.lastIndexOf('d')].filter((at) => at >= 0);
  return [...new Set([sound, ...places.map((at) => soundOf(`${sound.slice(0, at)}s${sound.slice(at + 1)}`))])];
}

/** Words that share one of these are alike. */
function identitiesOf({ key, spelling, nickname }: Word): number[] {
  const identities = [hash(Filed.Key, key)];
  if (spelling) identities.push(hash(Filed.Spelling, `${spelling}`));
  if (nickname) identities.push(hash(Filed.Nickname, `${nickname}`));
  return identities;
}

/** Words that are an edit or two apart nearly always share one of these. `reach` takes in other lengths. */
function shapesOf({ text, key, script }: Word, reach: number): number[] {
  const seed = script === 'alphabet' ? 0 : FOREIGN;
  const shapes: number[] = [];
  for (const spelling of key === text || key.length >= SHORT ? [text] : [text, key]) {
    if (spelling.length > SHORT + 1) continue;
    for (let at = -1; at < spelling.length; at++) shapes.push(hash(seed + Filed.Shortened, spelling, at));
  }
  if (text.length >= SHORT - 1) {
    const [start, end] = [hash(seed + Filed.Start, key.slice(0, 3)), hash(seed + Filed.End, key.slice(-3))];
    const shortest = reach === 0 ? text.length : Math.min(text.length, key.length) - reach;
    for (let length = shortest; length <= text.length + reach; length++)
      shapes.push((start + length) | 0, (end + length) | 0);
    if (reach !== 1) shapes.push((hash(seed + Filed.Outline, `${key[0]}${key.at(-1)}`) + text.length) | 0);
  }
  return shapes;
}

/** FNV-1a, of the text without one letter if asked. A collision only adds a candidate. */
function hash(seed: number, text: string, without = -1): number {
  let value = Math.imul(0x811c9dc5 ^ seed, 0x01000193);
  for (let at = 0; at < text.length; at++)
    if (at !== without) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  return value ^ (value >>> 15);
}

import type { Span } from './align';
import { Postings } from './postings';
import type { QueryReading } from './query';
import { type Reading, Role } from './reading';
import { Vocabulary } from './vocabulary';

/** A query with more words than this beyond a listed name's cannot reach the default threshold against it. */
const MOST_EXTRA_WORDS = 4;
const SHORTEST_PIECE = 2;
const LONGEST_COMPOUND = 40;

/** Finds the names of one kind that share enough words with a query to be worth scoring. */
export class Candidates<Name extends { reading: Reading }> {
  readonly vocabulary = new Vocabulary();
  private readonly names: Name[] = [];
  private readonly sizes: number[] = [];
  private readonly namesByWord = new Postings();
  // Scratch space of a search, for each name: the last probe that met it, and the words it shares with the query.
  private metBy = new Uint16Array(0);
  private shared = new Uint16Array(0);

  add(name: Name): void {
    const { parts, size } = name.reading;
    const id = this.names.push(name) - 1;
    this.sizes.push(size);
    const words = new Set<number>();
    for (const { word, role, value } of parts) {
      if (role === Role.LegalForm || role === Role.Initial) continue;
      words.add(this.vocabulary.idOf(word.text, word.script));
      if (value !== undefined) words.add(this.vocabulary.idOf(value, 'alphabet'));
    }
    for (const word of words) this.namesByWord.add(word, id);
  }

  find({ reading, spans }: QueryReading): Name[] {
    if (this.shared.length < this.names.length) {
      this.metBy = new Uint16Array(this.names.length);
      this.shared = new Uint16Array(this.names.length);
    }
    const { metBy, shared, sizes } = this;
    const met: number[] = [];
    let probe = 0;
    const newProbe = (words: number): ((word: number) => void) => {
      const current = ++probe;
      const meet = (name: number): void => {
        if (metBy[name] === current) return;
        if (metBy[name] === 0) met.push(name);
        metBy[name] = current;
        shared[name]! += words;
      };
      return (word) => this.namesByWord.forEach(word, meet);
    };
    for (const span of spans) this.lookUp(span, newProbe);

    const found: Name[] = [];
    for (const name of met) {
      const fewer = Math.min(reading.size, sizes[name]!);
      const needed = Math.max(Math.min(2, fewer), fewer - 1, reading.size - MOST_EXTRA_WORDS);
      if (shared[name]! >= needed) found.push(this.names[name]!);
      metBy[name] = shared[name] = 0;
    }
    return found;
  }

  /** A probe counts once for each name that has any of the words it is shown. */
  private lookUp({ parts, word, role }: Span, newProbe: (words: number) => (word: number) => void): void {
    if (role === Role.LegalForm || (role === Role.Initial && parts.length === 1)) return;
    if (role === Role.Filler && word.text.length < 3) return;
    const { vocabulary } = this;
    const show = newProbe(parts.length);
    vocabulary.forEachLike(word, (id, { relation }) => {
      if (parts.length === 1 || relation !== 'distant') show(id);
    });
    if (parts.length > 1) return;
    const { value } = parts[0]!;
    if (value !== undefined) return vocabulary.forEachAsPiece(word, value, show);

    // The list may have this word as several.
    const { key } = word;
    if (key.length > LONGEST_COMPOUND) return;
    for (let at = SHORTEST_PIECE; at < key.length; at++) vocabulary.forEachAsPiece(word, key.slice(0, at), show);
    const showEnd = newProbe(1);
    for (let at = 1; at <= key.length - SHORTEST_PIECE; at++) vocabulary.forEachAsPiece(word, key.slice(at), showEnd);
  }
}

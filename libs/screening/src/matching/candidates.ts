import type { Span } from './align';
import { Postings } from './postings';
import type { QueryReading } from './query';
import { type Reading, Role } from './reading';
import { Vocabulary } from './vocabulary';

/** A query with more words than this beyond a listed name's cannot reach the default threshold against it. */
const MOST_EXTRA_WORDS = 4;
const TELLING_PIECE = 5;
const LONGEST_COMPOUND = 40;

/**
 * A probe credits `words` shared words, once, to each name that has any of the words it is shown. With `afterLast` it
 * credits only names that the probe before it met.
 */
type NewProbe = (words: number, afterLast?: boolean) => (word: number) => void;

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
    let probes = 0;
    const newProbe: NewProbe = (words, afterLast = false) => {
      const probe = ++probes;
      const meet = (name: number): void => {
        if (metBy[name] === probe || (afterLast && metBy[name] !== probe - 1)) return;
        if (metBy[name] === 0) met.push(name);
        metBy[name] = probe;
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

  private lookUp({ parts, word, role }: Span, newProbe: NewProbe): void {
    if (role === Role.LegalForm || (role === Role.Initial && parts.length === 1)) return;
    if (role === Role.Filler && word.text.length < 3) return;
    const { vocabulary } = this;
    const show = newProbe(parts.length);
    vocabulary.forEachLike(word, parts.length > 1, show);
    if (parts.length > 1) return;
    const { value } = parts[0]!;
    if (value !== undefined) return vocabulary.forEachAsPiece(word, value, show);

    // The list may have this word as several: one that makes up most of it, or one for each of its ends.
    const { key } = word;
    if (key.length > LONGEST_COMPOUND) return;
    const starts = Array.from({ length: Math.max(0, key.length - 2) }, (_, at) => key.slice(0, at + 2));
    const ends = starts.map((start) => key.slice(-start.length));
    for (const piece of [...starts, ...ends])
      if (piece.length >= Math.max(TELLING_PIECE, key.length / 2)) vocabulary.forEachAsPiece(word, piece, show);
    const [showStart, showEnd] = [newProbe(0), newProbe(2, true)];
    for (const start of starts) vocabulary.forEachAsPiece(word, start, showStart);
    for (const end of ends) vocabulary.forEachAsPiece(word, end, showEnd);
  }
}

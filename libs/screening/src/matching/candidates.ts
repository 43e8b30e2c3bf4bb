import type { ListedReading } from './compare-names';
import type { Reach } from './compare-words';
import { Postings } from './postings';
import type { QueryReading } from './query';
import { Role } from './reading';
import { LONGEST_SPAN, type Span } from './spans';
import { Vocabulary } from './vocabulary';

/** A query with more words than this beyond a listed name's cannot reach the default threshold against it. */
const MOST_EXTRA_WORDS = 4;
const TELLING_PIECE = 5;
const LONGEST_COMPOUND = 40;
const SHORTEST_FOR_TWO_EDITS = 6;

/** Listed words that stand for some of the query's. A name that has any of them is credited once. */
interface Probe {
  words: number[];
  credit: number;
  /** Only for the names that the probe before it met. */
  isSequel: boolean;
}

/** Finds the names of one kind that share enough words with a query to be worth scoring. */
export class Candidates<Name extends ListedReading> {
  readonly vocabulary = new Vocabulary();
  private readonly names: Name[] = [];
  private readonly sizes: number[] = [];
  private readonly namesByWord = new Postings();
  // Scratch space of a search, for each name: the last probe that met it, and its credit.
  private metBy = new Uint16Array(0);
  private credits = new Uint16Array(0);

  add(name: Name): void {
    const { parts, size } = name.reading;
    const id = this.names.push(name) - 1;
    // A weak alias of one word must be all of the query, so one word of a longer query is not enough.
    this.sizes.push(name.kind === 'weak' ? Math.max(size, 2) : size);
    const words = new Set<number>();
    for (const { word, role, value } of parts) {
      if (role === Role.LegalForm || role === Role.Initial) continue;
      words.add(this.vocabulary.idOf(word.text, word.script));
      if (value !== undefined) words.add(this.vocabulary.idOf(value, 'alphabet'));
    }
    for (const word of words) this.namesByWord.add(word, id);
  }

  /** Does now what the first search would otherwise have to. */
  sort(): void {
    this.vocabulary.sort();
    this.namesByWord.sort();
  }

  find({ reading, spans }: QueryReading): Name[] {
    if (this.names.length === 0) return [];
    if (this.credits.length < this.names.length) {
      this.metBy = new Uint16Array(this.names.length);
      this.credits = new Uint16Array(this.names.length);
    }
    const probes: Probe[] = [];
    for (const span of spans) this.addProbes(span, reading.size, probes);

    const { metBy, credits, sizes } = this;
    const found: Name[] = [];
    for (const name of this.credit(probes)) {
      // One word may go unfound, as the scorer pairs words that are further apart than the vocabulary finds.
      const fewer = Math.min(reading.size, sizes[name]!);
      const needed = Math.max(Math.min(2, fewer), fewer - 1, reading.size - MOST_EXTRA_WORDS);
      const isLongEnough = sizes[name]! * LONGEST_SPAN >= needed;
      if (credits[name]! >= needed && isLongEnough) found.push(this.names[name]!);
      metBy[name] = credits[name] = 0;
    }
    return found;
  }

  /** Returns the names that were met. */
  private credit(probes: Probe[]): number[] {
    const { metBy, credits } = this;
    const met: number[] = [];
    for (let probe = 1; probe <= probes.length; probe++) {
      const { words, credit, isSequel } = probes[probe - 1]!;
      const names: number[] = [];
      for (const word of new Set(words)) this.namesByWord.collect(word, names);
      for (const name of names) {
        const last = metBy[name];
        if (last === probe || (isSequel && last !== probe - 1)) continue;
        if (last === 0) met.push(name);
        metBy[name] = probe;
        credits[name]! += credit;
      }
    }
    return met;
  }

  private addProbes(span: Span, size: number, probes: Probe[]): void {
    const { parts, word, role } = span;
    const isJoined = parts.length > 1;
    if (role === Role.LegalForm || (role === Role.Initial && !isJoined)) return;
    if (role === Role.Filler && word.text.length < 3) return;
    const { vocabulary } = this;
    const words = vocabulary.like(word, reachOf(span, size));
    const { value } = parts[0]!;
    if (!isJoined && value !== undefined) vocabulary.collectPiece(value, 'alphabet', words);
    probes.push({ words, credit: parts.length, isSequel: false });

    // The list may have this word as several: one that makes up most of it, or one for each of its ends.
    const { key, script } = word;
    if (isJoined || value !== undefined || key.length < 4 || key.length > LONGEST_COMPOUND) return;
    const [starts, ends]: [number[], number[]] = [[], []];
    for (let length = 2; length < key.length; length++) {
      const [startsBefore, endsBefore] = [starts.length, ends.length];
      vocabulary.collectPiece(key.slice(0, length), script, starts);
      vocabulary.collectPiece(key.slice(-length), script, ends);
      if (length >= Math.max(TELLING_PIECE, key.length / 2))
        words.push(...starts.slice(startsBefore), ...ends.slice(endsBefore));
    }
    if (starts.length > 0 && ends.length > 0)
      probes.push({ words: starts, credit: 0, isSequel: false }, { words: ends, credit: 2, isSequel: true });
  }
}

function reachOf({ parts, word }: Span, querySize: number): Reach | 0 {
  if (parts.length > 1) return parts.length === 2 ? 1 : 0;
  // In a longer query, the word that is two edits away is the one that may go unfound.
  return querySize <= 2 && word.text.length >= SHORTEST_FOR_TWO_EDITS ? 2 : 1;
}

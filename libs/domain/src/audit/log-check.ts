import { z } from 'zod';
import type { Head } from './append';
import { type Entry, hashOf, isBlank, NO_HASH, type Part, PARTS, SALT_LENGTH } from './entry-hash';

export const ERASURE_ACTION = 'investor.erased';
export const erasureSubject = (erasure: string): string => `erasure:${erasure}`;

export const BREAK_CODES = ['edited', 'missing', 'unlinked', 'unrecorded-erasure', 'rewritten', 'shortened'] as const;

/** The first place where a log is not what was written. */
export interface Break {
  sequence: number;
  /** Null for an entry that is not there, or not known exactly. */
  id: string | null;
  code: (typeof BREAK_CODES)[number];
  message: string;
}

/** By the subject of an erasure's entry, the entries that it took each part of. */
export type Erasures = Map<string, Record<Part, Set<number>>>;

const mark = z.strictObject({ digest: z.string(), erasure: z.uuid() }).optional();
const erasedParts = z.strictObject({ subject: mark, facts: mark, notes: mark });
const sequences = z.array(z.number()).transform((list) => new Set(list));
const erasureDetails = z.object({ entries: z.object({ subject: sequences, facts: sequences, notes: sequences }) });

/** Takes note of the entry if it records an erasure. That entry is checked in its own turn, like any other. */
export function noteErasure(erasures: Erasures, { action, subject, details }: Entry): void {
  const recorded = action === ERASURE_ACTION ? erasureDetails.safeParse(details).data : undefined;
  if (recorded) erasures.set(subject, recorded.entries);
}

/** The subjects of the erasures that an entry claims to have met. */
export function erasuresOf({ erased }: Entry): string[] {
  const marks = erased === null ? {} : (erasedParts.safeParse(erased).data ?? {});
  return Object.values(marks).map(({ erasure }) => erasureSubject(erasure));
}

function isWellFormed({ details, salts, erased }: Entry): boolean {
  return (
    typeof details === 'object' &&
    details !== null &&
    !Array.isArray(details) &&
    salts.length === PARTS.length * SALT_LENGTH &&
    (erased === null || (erasedParts.safeParse(erased).success && Object.keys(erased).length > 0))
  );
}

/** Follows a log from one entry to the next, and keeps nothing but the last. */
export class LogCheck {
  erasedEntries = 0;

  constructor(public head: Head = { sequence: 0, hash: NO_HASH }) {}

  next(entry: Entry, erasures: Erasures): Break | undefined {
    const { sequence, id, erased } = entry;
    const broken = (code: Break['code'], message: string): Break => ({ sequence, id, code, message });
    if (sequence > this.head.sequence + 1) return this.missing();
    if (sequence <= this.head.sequence || !isWellFormed(entry) || hashOf(entry) !== entry.hash) {
      return broken('edited', `Entry ${sequence} does not match its hash.`);
    }
    if (entry.previousHash !== this.head.hash) return this.unlinked();
    for (const part of PARTS) {
      const erasure = erased?.[part]?.erasure;
      if (erasure === undefined) continue;
      if (!isBlank(entry, part))
        return broken('edited', `Entry ${sequence} has content in place of its erased ${part}.`);
      if (!erasures.get(erasureSubject(erasure))?.[part].has(sequence)) {
        return broken('unrecorded-erasure', `No erasure in the log accounts for the ${part} of entry ${sequence}.`);
      }
    }
    if (erased) this.erasedEntries++;
    this.head = entry;
    return undefined;
  }

  /** Compares the end of the log with where it is known to end. */
  end(known: Head): Break | undefined {
    if (known.sequence > this.head.sequence) return this.missing();
    if (known.sequence === this.head.sequence) return known.hash === this.head.hash ? undefined : this.unlinked();
    const sequence = known.sequence + 1;
    return { sequence, id: null, code: 'unlinked', message: `Entry ${sequence} comes after the log's recorded end.` };
  }

  private missing(): Break {
    const sequence = this.head.sequence + 1;
    return { sequence, id: null, code: 'missing', message: `Entry ${sequence} is missing.` };
  }

  private unlinked(): Break {
    const sequence = Math.max(this.head.sequence, 1);
    const message = `What follows entry ${sequence} does not link to it: one of the two was given a new hash.`;
    return { sequence, id: (this.head as Partial<Entry>).id ?? null, code: 'unlinked', message };
  }
}

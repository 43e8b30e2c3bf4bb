import type { Script } from './tokens';
import type { Word } from './word';

/** What a word does in a name, from the least telling to the most. */
export const Role = {
  /** A title, a particle or a connective. */
  Filler: 0,
  LegalForm: 1,
  /** "Group", "Holding". */
  Umbrella: 2,
  Initial: 3,
  Number: 4,
  Generic: 5,
  Place: 6,
  Name: 7,
} as const;
export type Role = (typeof Role)[keyof typeof Role];

/** Where a word stands in a person's name. */
export type Position = 'first' | 'middle' | 'family';

export interface Part {
  word: Word;
  role: Role;
  position?: Position;
  /** What a number is worth, however it is written. */
  value?: string;
}

/** A name understood as a person's or as an organization's: "A.S." is two initials in one and a legal form in the other. */
export interface Reading {
  kind: 'person' | 'organization';
  parts: Part[];
  /** How many parts are whole words that count. With none there is nothing to compare. */
  size: number;
  /** The kinds of body that its legal forms stand for, as bits; 0 without one. */
  legalKinds: number;
  /** A comma has said which words are the family name. */
  isFamilyMarked: boolean;
}

export type WordSource = (text: string, script: Script) => Word;

/** Leaving out such a part is a difference; leaving out any other is next to none. */
export function counts({ role }: Pick<Part, 'role'>): boolean {
  return role >= Role.Initial;
}

export function sizeOf(parts: Part[]): number {
  return parts.filter(({ role }) => role > Role.Initial).length;
}

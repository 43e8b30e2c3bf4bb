import { ALSO_NAMES, LEADING_NAMES, PARTICLES, TITLES } from './lexicon/people';
import { counts, type Part, type Reading, Role, sizeOf, type WordSource } from './reading';
import type { Token } from './tokens';
import { isDigits, isSyllabic } from './word';

/** "JC" is two initials, while "NG" is a family name. */
const RUN_OF_INITIALS = /^(?!ng$)[^aeiouy\d]{2,3}$/;

export function readPerson(tokens: Token[], wordOf: WordSource): Reading {
  const hasLowerCase = tokens.some(({ inCapitals }) => !inCapitals);
  const parts: Part[] = [];
  let comma = 0;
  for (const token of tokens) {
    const { text, script } = token;
    if (token.afterComma) comma ||= parts.length;
    const role = roleOf(token);
    if (role === Role.Name && token.inCapitals && (hasLowerCase || text.length === 2) && RUN_OF_INITIALS.test(text)) {
      for (const letter of text) parts.push({ word: wordOf(letter, script), role: Role.Initial, position: 'middle' });
    } else {
      const part: Part = { word: wordOf(text, script), role, position: 'middle' };
      parts.push(role === Role.Number ? { ...part, value: text } : part);
    }
  }
  restoreNames(parts, comma);
  const [beforeComma, afterComma] = [parts.slice(0, comma).filter(counts), parts.slice(comma).filter(counts)];
  const isFamilyMarked = beforeComma.length > 0 && afterComma.length > 0;
  const [first] = isFamilyMarked ? afterComma : parts.filter(counts);
  if (first) first.position = 'first';
  for (const part of isFamilyMarked ? beforeComma : parts.filter(counts).slice(-1)) part.position = 'family';
  // The copy has no spare capacity, which adds up in an index.
  return { kind: 'person', parts: parts.slice(), size: sizeOf(parts), legalKinds: 0, isFamilyMarked };
}

/** A title or a particle that ends a name, or its part before the comma, is no title or particle. */
function restoreNames(parts: Part[], comma: number): void {
  if (!parts.some(counts)) return;
  for (const part of [parts.at(-1), parts[comma - 1]])
    if (part && ALSO_NAMES.has(part.word.text)) part.role = Role.Name;
  const given = parts[comma];
  if (given && sizeOf(parts) === 1 && LEADING_NAMES.has(given.word.text)) given.role = Role.Name;
}

function roleOf({ text, script }: Token): Role {
  if (isSyllabic({ script })) return Role.Name;
  if (isDigits(text)) return Role.Number;
  if (TITLES.has(text) || PARTICLES.has(text)) return Role.Filler;
  return text.length === 1 ? Role.Initial : Role.Name;
}

const SHORTEST = 5;
const LONGEST = 128;

/** An identifier without its case and punctuation, or nothing when it is too short or plain to identify anyone. */
export function identifierKey(value: string): string | undefined {
  if (value.length > LONGEST) return undefined;
  const key = value
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
  return key.length >= SHORTEST && /\d/.test(key) ? key : undefined;
}

/** What may be an identifier in text that was given as a name: all of it, or any one word. */
export function identifiersIn(name: string): string[] {
  return /\p{N}/u.test(name) ? [name, ...name.split(/[\s,;:]+/)] : [];
}

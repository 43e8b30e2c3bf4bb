/** The words of a table that is written as text. */
export function wordsOf(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** The groups of a table in which commas, or semicolons, part the groups. */
export function groupsOf(text: string, separator = ','): string[] {
  return text.split(separator).map((group) => group.trim());
}

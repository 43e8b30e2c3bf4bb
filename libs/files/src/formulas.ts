/** Text that a spreadsheet would run, and text that would look as if it had been guarded already. */
const NEEDS_GUARD = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Puts an apostrophe before text that a spreadsheet would take for a formula when it opens a CSV file. */
export function guardFormula(text: string): string {
  return NEEDS_GUARD.test(text) ? `'${text}` : text;
}

/** Undoes `guardFormula`, and `="0012"`, by which other systems keep Excel from dropping leading zeros. */
export function unguardFormula(text: string): string {
  if (text.startsWith("'")) return NEEDS_GUARD.test(text.slice(1)) ? text.slice(1) : text;
  return text.startsWith('="') ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}

/** A value that a user got wrong. The message reads on from the name of the field: "amount" + "must be …". */
export class InvalidValue extends Error {
  override readonly name = 'InvalidValue';
}

const LONGEST_QUOTE = 48;

/** Quotes a user's text in a message: short, and with control characters and lone surrogates escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

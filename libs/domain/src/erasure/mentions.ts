import { NOTE_MEMBERS } from '../audit';

/** Members whose whole value is an investor's reference. */
const REF_MEMBER = /^(refs?|\w+Refs?|investors?|subjects?|exempt)$/;
/** Shorter references, such as "a" or "100", turn up in sentences that are about something else. */
const DISTINCT_REF = /^(?=.*\p{L}).{3,}$|^.{6,}$/u;
const SHORTEST_NAME = 2;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** "bob" is not in "bobby", "bob-2" or "bob.smith". Scripts without spaces have no such edges. */
function wholeWords(text: string): string {
  const letter = '[\\p{Script=Latin}\\p{Script=Cyrillic}\\p{Script=Greek}\\p{N}]';
  const words = text.trim().split(/\s+/).map(escaped).join('\\s+');
  return `(?<!${letter}[-_.]?)${words}(?![-_.]?${letter})`;
}

function somewhere(value: unknown, member: string, test: (text: string, member: string) => boolean): boolean {
  if (typeof value === 'string') return test(value, member);
  if (Array.isArray(value)) return value.some((item) => somewhere(item, member, test));
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([name, item]) => somewhere(item, name, test));
}

/** Recognises one investor in stored JSON: by a member that holds the reference, or in a sentence. */
export class Mentions {
  private readonly inText: RegExp;
  private readonly wallets: RegExp | undefined;
  /** Lowercase. Whatever mentions the investor contains one of them however it is escaped, so SQL can sift by them. */
  readonly fragments: string[];

  constructor(
    private readonly investor: { ref: string; name: string | null },
    wallets: string[],
    private readonly pseudonym: string,
  ) {
    const { ref, name } = investor;
    const names = name !== null && name.trim().length >= SHORTEST_NAME ? [name] : [];
    const patterns = [
      ...[...names, ...(DISTINCT_REF.test(ref) ? [ref] : [])].map(wholeWords),
      `(?<=")${escaped(JSON.stringify(ref).slice(1, -1))}(?=")`,
      `(?<=/(?:investors|holders)/)${escaped(encodeURIComponent(ref))}(?=[/?]|$)`,
    ];
    this.inText = new RegExp(patterns.join('|'), 'giu');
    this.wallets = wallets.length > 0 ? new RegExp(wallets.join('|'), 'i') : undefined;
    this.fragments = [ref, ...names, ...wallets].map(
      (text) => (text.toLowerCase().match(/[a-z0-9]+/g) ?? []).sort((a, b) => b.length - a.length)[0] ?? '',
    );
  }

  /** Whether a member holds the reference as such. */
  hasRef(value: unknown, member = ''): boolean {
    return somewhere(value, member, (text, name) => this.replacedRef(text, name) !== undefined);
  }

  /** Whether the reference or the name is anywhere in it. */
  names(value: unknown, member = ''): boolean {
    return somewhere(value, member, (text, name) => this.replaced(text, name) !== text);
  }

  hasWallet(value: unknown): boolean {
    return somewhere(value, '', (text) => this.wallets?.test(text) ?? false);
  }

  /** A copy with the pseudonym in place of each mention. */
  redacted(value: unknown, member = ''): unknown {
    if (typeof value === 'string') return this.replaced(value, member);
    if (Array.isArray(value)) return value.map((item) => this.redacted(item, member));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, this.redacted(item, name)]));
  }

  private replacedRef(text: string, member: string): string | undefined {
    if (text === `investor:${this.investor.ref}`) return `investor:${this.pseudonym}`;
    return text === this.investor.ref && REF_MEMBER.test(member) ? this.pseudonym : undefined;
  }

  /** A single word outside free text is a code, an amount or another's reference, whatever it looks like. */
  private replaced(text: string, member: string): string {
    const exact = this.replacedRef(text, member);
    if (exact !== undefined) return exact;
    if (REF_MEMBER.test(member)) return text;
    const isFreeText = NOTE_MEMBERS.has(member) || member === 'name' || /[\s/]/.test(text);
    return isFreeText ? text.replace(this.inText, this.pseudonym) : text;
  }
}

/** SQL that is true if the text may mention the investor. `fragments` is the placeholder of `Mentions.fragments`. */
export function mayMentionSql(text: string, fragments: string): string {
  return `lower((${text}) collate "C") like any(array(select '%' || unnest(${fragments}::text[]) || '%'))`;
}

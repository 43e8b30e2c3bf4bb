import { SaxesParser } from 'saxes';
import { LIST_LIMITS, type ListFile, unreadable } from './reading';
import { CUT_OFF, recordTooLong, textOf } from './text';

/** An element of a record, named without its namespace. */
export class XmlElement {
  readonly children: XmlElement[] = [];
  content = '';

  constructor(readonly name: string) {}

  /** The elements at a path such as `akaList/aka`. */
  all(path: string): XmlElement[] {
    return path
      .split('/')
      .reduce<XmlElement[]>(
        (parents, step) => parents.flatMap(({ children }) => children.filter(({ name }) => name === step)),
        [this],
      );
  }

  texts(path: string): string[] {
    return this.all(path)
      .map(({ content }) => content.trim())
      .filter((text) => text !== '');
  }

  text(path: string): string {
    return this.texts(path)[0] ?? '';
  }
}

export interface XmlLayout {
  root: string;
  /** By the name of its element, what to do with each kind of record. */
  records: Map<string, (record: XmlElement, row: number) => void>;
}

/** A declaration of UTF-8 or UTF-16 is left to the bytes, since editors change the one and not the other. */
function declaredEncoding({ bytes }: ListFile): string | undefined {
  const name = /^<\?xml[^>]*\sencoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  return /^utf/i.test(name ?? '') ? undefined : name;
}

/**
 * Reads one record at a time, and gives the root's attributes. A DTD is refused, so no entity is ever defined, expanded
 * or fetched.
 */
export async function readXml(file: ListFile, { root, records }: XmlLayout): Promise<Record<string, string>> {
  const parser = new SaxesParser<{ xmlns: false }>();
  const open: XmlElement[] = [];
  let attributes: Record<string, string> = {};
  let depth = 0;
  let recordRow = 0;
  let sinceRecord = 0;
  let hasEnded = false;

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, '').slice(0, 100);
    throw unreadable(file, `${hasEnded && depth > 0 ? CUT_OFF : 'the file is not XML'}: ${cause}`, parser.line);
  });
  parser.on('doctype', () => {
    throw unreadable(file, 'the file has a DOCTYPE, and no list does: DTDs and entities are not read', parser.line);
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    depth += 1;
    if (depth > LIST_LIMITS.xmlDepth) {
      throw unreadable(file, `elements are nested more than ${LIST_LIMITS.xmlDepth} deep`, parser.line);
    }
    if (depth === 1) {
      if (name !== root) throw unreadable(file, `the root element is <${name.slice(0, 40)}>, and should be <${root}>`);
      attributes = tag.attributes;
    }
    if (open.length === 0 && !records.has(name)) return;
    if (open.length === 0) recordRow = parser.line;
    const element = new XmlElement(name);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element) element.content += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => {
    depth -= 1;
    const element = open.pop();
    if (!element || open.length > 0) return;
    sinceRecord = 0;
    records.get(element.name)?.(element, recordRow);
  });

  for await (const piece of textOf(file, declaredEncoding(file))) {
    sinceRecord += piece.length;
    parser.write(piece);
    if (sinceRecord > LIST_LIMITS.recordLength) throw recordTooLong(file, parser.line);
  }
  hasEnded = true;
  parser.close();
  return attributes;
}

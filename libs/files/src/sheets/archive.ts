import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { SaxesParser } from 'saxes';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import { UnreadableFile } from '../findings';
import { counted, FILE_LIMITS, megabytes } from '../limits';
import { slices } from '../pace';
import { tooLong } from './sheet';

const DEEPEST_NESTING = 64;
const LONGEST_RUN_BYTES = 1024 * 1024;

/** Names of elements come without their namespace prefix. `text` is that of an element with no children. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  close?(name: string, text: string): void;
}

export function damaged(cause: string): UnreadableFile {
  return new UnreadableFile(`the .xlsx file is damaged (${cause}): open it in a spreadsheet and save it again`);
}

function tooLargeUnpacked(): UnreadableFile {
  return new UnreadableFile(`the .xlsx file unpacks to more than the limit of ${megabytes(FILE_LIMITS.unpackedBytes)}`);
}

/** Whatever the zip and XML libraries throw on a user's bytes is a fault of the file. */
async function blamingTheFile<Result>(cause: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof UnreadableFile ? error : damaged(cause);
  }
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** The XML parts of a zip file, read as streams and within one budget of unpacked bytes. */
export class Archive {
  private unpacked = 0;

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
  ) {}

  static open(bytes: Buffer): Promise<Archive> {
    return blamingTheFile('it is cut short, or not a sound zip file', async () => {
      const zip = await fromBufferPromise(bytes);
      if (zip.entryCount > FILE_LIMITS.zipEntries) {
        throw new UnreadableFile(`the .xlsx file has more than the limit of ${counted(FILE_LIMITS.zipEntries)} parts`);
      }
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(zip, entries);
    });
  }

  get paths(): string[] {
    return [...this.entries.keys()];
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async walk(path: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged('a part is missing');
    const parser = new SaxesParser({ position: false, xmlns: false } as const);
    let depth = 0;
    let text = '';
    let bytesSinceTag = 0;
    parser.on('doctype', () => {
      throw damaged('it declares a document type');
    });
    parser.on('opentag', ({ name, attributes }) => {
      depth += 1;
      if (depth > DEEPEST_NESTING) throw damaged('its XML is nested too deeply');
      text = '';
      bytesSinceTag = 0;
      visitor.open?.(localName(name), attributes);
    });
    parser.on('text', (piece) => void (text += piece));
    parser.on('cdata', (piece) => void (text += piece));
    parser.on('closetag', ({ name }) => {
      depth -= 1;
      visitor.close?.(localName(name), text);
    });

    await blamingTheFile('a part of it cannot be read', async () => {
      const decoder = new TextDecoder('utf-8', { fatal: true });
      for await (const slice of this.unpack(entry)) {
        bytesSinceTag += slice.length;
        if (bytesSinceTag > LONGEST_RUN_BYTES) throw tooLong(null, null);
        parser.write(decoder.decode(slice, { stream: true }));
      }
      parser.close();
    });
  }

  /** The size that the zip file states gives a quick refusal, but only the bytes that come out are believed. */
  private async *unpack(entry: Entry): AsyncGenerator<Buffer> {
    if (this.unpacked + entry.uncompressedSize > FILE_LIMITS.unpackedBytes) throw tooLargeUnpacked();
    let checksum = 0;
    for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      this.unpacked += chunk.length;
      if (this.unpacked > FILE_LIMITS.unpackedBytes) throw tooLargeUnpacked();
      checksum = crc32(chunk, checksum);
      yield* slices(chunk);
      await nextTurn();
    }
    if (checksum !== entry.crc32) throw damaged('a part of it has a wrong checksum');
  }
}

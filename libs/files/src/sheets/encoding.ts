import { isUtf8 } from 'node:buffer';
import { encodingExists, getDecoder } from 'iconv-lite';
import { shown, UnreadableFile } from '../findings';
import { slices } from '../pace';

/** Longer marks first: that of UTF-32 begins with that of UTF-16. */
const MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** These patterns are over bytes. The commonest letters and punctuation of UTF-8, which nobody types in a code page. */
const UTF8_SEQUENCE = /[\xc2\xc3\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Western names have an accent here and there. Other scripts come out as runs of them, or as signs inside words. */
const SIGN = '[\\x82-\\x84\\x86-\\x89\\x8b\\x98\\x9b\\xa4-\\xa6\\xa8\\xac\\xaf\\xb3\\xb8\\xb9\\xbc-\\xbe\\xf7]';
const NOT_WESTERN = new RegExp(
  `[\\x81\\x8d\\x8f\\x90\\x9d]|[\\x80-\\x9f\\xa1-\\xff]{4}|[A-Za-z\\xc0-\\xff]${SIGN}[A-Za-z\\xc0-\\xff]`,
);

const SAVE_AGAIN = 'save it as "CSV UTF-8", or name its code page with the parameter `encoding`, such as windows-1251';

function lineAt(bytes: Buffer, offset: number): number {
  let line = 1;
  for (let index = 0; index < offset; index += 1) {
    if (bytes[index] === 0x0a || (bytes[index] === 0x0d && bytes[index + 1] !== 0x0a)) line += 1;
  }
  return line;
}

async function lineOfFirst(bytes: Buffer, pattern: RegExp): Promise<number | undefined> {
  let offset = 0;
  for await (const slice of slices(bytes)) {
    const index = slice.toString('latin1').search(pattern);
    if (index >= 0) return lineAt(bytes, offset + index);
    offset += slice.length;
  }
  return undefined;
}

/** Registers are mostly ASCII, so in UTF-16 every other byte is zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 1024);
  const zerosAt = (parity: number): number => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < start.length / 4 || Math.min(even, odd) > start.length / 20) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

export function isKnownEncoding(name: string): boolean {
  return /^(?!base64|hex|binary)[a-z0-9][\w-]{1,30}$/i.test(name) && encodingExists(name);
}

async function encodingOf(bytes: Buffer, named: string | undefined): Promise<string> {
  const start = bytes.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  if (marked) return marked;
  if (named !== undefined) {
    if (isKnownEncoding(named)) return named;
    throw new UnreadableFile(`the encoding ${shown(named)} is not known; examples are utf-8, windows-1250 and gbk`);
  }
  const wide = unmarkedUtf16(bytes);
  if (wide) return wide;
  if (isUtf8(bytes)) return 'utf-8';
  if (bytes.subarray(0, 1024).includes(0)) throw new UnreadableFile('the file is not text: send CSV, TSV or .xlsx');
  if ((await lineOfFirst(bytes, UTF8_SEQUENCE)) !== undefined) return 'utf-8';
  const foreign = await lineOfFirst(bytes, NOT_WESTERN);
  if (foreign === undefined) return 'windows-1252';
  throw new UnreadableFile(`the file's encoding is not UTF-8, UTF-16 or Windows-1252: ${SAVE_AGAIN}`, foreign);
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let index = text.indexOf('\n'); index >= 0; index = text.indexOf('\n', index + 1)) count += 1;
  return count;
}

/** The file's text in pieces, with every line ending as "\n". */
export async function* decodeText(bytes: Buffer, named: string | undefined): AsyncGenerator<string> {
  const encoding = await encodingOf(bytes, named);
  const decoder = getDecoder(encoding);
  // In sound UTF-8 a replacement character is part of the text; elsewhere it stands for bytes that made no sense.
  const damage = encoding === 'utf-8' && isUtf8(bytes) ? /\0/ : /[\0\ufffd]/;
  let line = 1;
  let endedInReturn = false;

  const checked = (decoded: string): string => {
    const text = (endedInReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded).replace(/\r\n?/g, '\n');
    endedInReturn = decoded.endsWith('\r');
    const index = text.search(damage);
    if (index >= 0) {
      const cause =
        text[index] === '\0'
          ? 'the line holds a NUL character, which is not text: send CSV, TSV or .xlsx'
          : `the line is not in the encoding of the rest of the file (${encoding}): ${SAVE_AGAIN}`;
      throw new UnreadableFile(cause, line + countLineEnds(text.slice(0, index)));
    }
    line += countLineEnds(text);
    return text;
  };

  for await (const slice of slices(bytes)) yield checked(decoder.write(slice));
  yield checked(decoder.end() ?? '');
}

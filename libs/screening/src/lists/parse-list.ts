import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { megabytes } from '@gatehouse/files';
import { ListDraft } from './draft';
import { readFtm } from './ftm';
import { readOfacCsv } from './ofac-csv';
import { readOfacXml } from './ofac-xml';
import { LIST_LIMITS, type ListFile, type ParsedList, unreadable } from './reading';
import { readSimpleCsv } from './simple-csv';
import { CUT_OFF } from './text';
import { readUnXml } from './un-xml';
import { readUsCsl } from './us-csl';

type Reader = (list: ListDraft, files: ListFile[]) => Promise<void>;

/** For a format in which each file stands by itself. */
function eachFile(read: (list: ListDraft, file: ListFile) => Promise<void>): Reader {
  return async (list, files) => {
    for (const file of files) {
      const before = list.size;
      if (file.bytes.length === 0) throw unreadable(file, 'the file is empty');
      await read(list, file);
      if (list.size === before) throw unreadable(file, `the file has no ${before > 0 ? 'further ' : ''}entries`);
    }
  };
}

const READERS = {
  'ofac-csv': readOfacCsv,
  'ofac-xml': eachFile(readOfacXml),
  'un-xml': eachFile(readUnXml),
  'us-csl': eachFile(readUsCsl),
  ftm: eachFile(readFtm),
  'simple-csv': eachFile(readSimpleCsv),
} satisfies Record<string, Reader>;

export type ListFormat = keyof typeof READERS;
export const LIST_FORMATS = Object.keys(READERS) as ListFormat[];

const TOO_LARGE = `the files are larger than the limit of ${megabytes(LIST_LIMITS.bytes)}`;

async function unpack(file: ListFile, room: number): Promise<ListFile> {
  if (file.bytes.toString('hex', 0, 2) !== '1f8b') return file;
  try {
    return { name: file.name, bytes: await promisify(gunzip)(file.bytes, { maxOutputLength: room + 1 }) };
  } catch (error) {
    const isTooLarge = (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE';
    throw unreadable(file, isTooLarge ? `${TOO_LARGE} once unpacked` : `gzip cannot unpack it: ${CUT_OFF}, or damaged`);
  }
}

/**
 * Reads all of a list, or none of it. It yields to the event loop as it goes.
 * @throws UnreadableList
 */
export async function parseList(format: ListFormat, files: ListFile[]): Promise<ParsedList> {
  if (files.length > LIST_LIMITS.files) throw unreadable(null, `a list may have ${LIST_LIMITS.files} files`);
  const unpacked: ListFile[] = [];
  let room: number = LIST_LIMITS.bytes;
  for (const file of files) {
    const plain = await unpack(file, room);
    room -= plain.bytes.length;
    if (room < 0) throw unreadable(file, TOO_LARGE);
    unpacked.push(plain);
  }
  const list = new ListDraft();
  await READERS[format](list, unpacked);
  if (!list.endsProperly) {
    list.warnings.push("The file does not end as its publisher's do. Unless it was edited, it is cut off.");
  }
  return list.finish();
}

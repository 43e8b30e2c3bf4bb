import type { IncomingMessage } from 'node:http';
import { megabytes } from '@gatehouse/files';
import { guardedRequest } from '@gatehouse/providers';
import { LIST_LIMITS, type ListFile } from '@gatehouse/screening';
import { DomainError, messageOf } from '../common';

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const TOO_LARGE = `The files are larger than the limit of ${megabytes(LIST_LIMITS.bytes)}`;

export interface DownloadOptions {
  allowedRanges: readonly string[];
  timeoutMs: number;
  stopping: AbortSignal;
}

/** A last segment that does not look like a file's name may be a secret. */
export function fileNameOf({ pathname }: URL): string {
  return /\/([\w.-]{1,60}\.(?:csv|xml|json|gz|tsv|txt|xlsx))$/i.exec(pathname)?.[1] ?? 'file';
}

function get(url: URL, allowedRanges: readonly string[], signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    guardedRequest(url, allowedRanges, { method: 'GET', headers: { 'user-agent': 'Gatehouse' }, signal })
      .on('response', resolve)
      .on('error', reject)
      .on('close', () => reject(new Error('The connection closed without an answer')))
      .end();
  });
}

/** Publishers send their downloads on to a file store. Each step is guarded as the first is. */
async function follow(start: URL, allowedRanges: readonly string[], signal: AbortSignal): Promise<IncomingMessage> {
  for (let url = start, redirects = 0; ; redirects += 1) {
    const response = await get(url, allowedRanges, signal);
    const { statusCode = 0, headers } = response;
    if (statusCode === 200) return response;
    response.destroy();
    if (!REDIRECTS.includes(statusCode) || !headers.location) throw new Error(`The server answered ${statusCode}`);
    if (redirects === MOST_REDIRECTS) throw new Error(`There are more than ${MOST_REDIRECTS} redirects`);
    const next = new URL(headers.location, url);
    if (![url.protocol, 'https:'].includes(next.protocol)) throw new Error('A redirect leads away from https');
    url = next;
  }
}

async function readBody(response: IncomingMessage, room: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    if (Number(response.headers['content-length']) > room) throw new Error(TOO_LARGE);
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > room) throw new Error(TOO_LARGE);
      chunks.push(chunk);
    }
  } catch (error) {
    throw messageOf(error) === TOO_LARGE ? error : new Error(`The download broke off after ${size} bytes`);
  } finally {
    response.destroy();
  }
  return Buffer.concat(chunks);
}

/** Fetches all files of a list within one limit of size and one of time. */
export async function download(
  urls: URL[],
  { allowedRanges, timeoutMs, stopping }: DownloadOptions,
): Promise<ListFile[]> {
  const timeout = AbortSignal.timeout(timeoutMs);
  const signal = AbortSignal.any([timeout, stopping]);
  const files: ListFile[] = [];
  let room: number = LIST_LIMITS.bytes;
  for (const url of urls) {
    const name = fileNameOf(url);
    try {
      const bytes = await readBody(await follow(url, allowedRanges, signal), room);
      // A body without a length ends with its connection, also one that was closed here.
      signal.throwIfAborted();
      room -= bytes.length;
      files.push({ name, bytes });
    } catch (error) {
      const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
      const message = timeout.aborted ? `The download took more than ${timeoutMs} ms` : cause;
      throw new DomainError('unavailable', 'download-failed', `${name}: ${message}.`);
    }
  }
  return files;
}

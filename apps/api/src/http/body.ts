import type { Readable } from 'node:stream';
import '@fastify/multipart';
import { DomainError, type FieldFault, invalidInput, isStorable, messageOf } from '@gatehouse/domain/common';
import type { FastifyRequest } from 'fastify';
import { problem, ProblemError } from './problem';
import type { UploadedFile } from './request-state';
import type { UploadLimits } from './route';

export const MAX_JSON_BYTES = 2 ** 20;
export const MAX_JSON_DEPTH = 32;

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;
const utf8 = new TextDecoder('utf-8', { fatal: true });

function tooLarge(maxBytes: number): DomainError {
  return new DomainError('too-large', 'too-large', `The body may have at most ${maxBytes} bytes.`, { maxBytes });
}

function unsupported(detail: string): ProblemError {
  return new ProblemError(problem(415, 'unsupported-media-type', detail));
}

function badBody(message: string): DomainError {
  return invalidInput([{ path: '', message }]);
}

/** Past the limit the rest is read and dropped, so that a client that is still sending gets to see the answer. */
function collect(stream: Readable, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const cutOff = (): void => {
      if (!stream.readableEnded) reject(badBody('The body was cut off.'));
    };
    if (stream.destroyed) return cutOff();
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBytes) chunks.push(chunk);
      else if (size - chunk.length <= maxBytes) reject(tooLarge(maxBytes));
    });
    stream.on('end', () => resolve(Buffer.concat(chunks)));
    stream.on('error', cutOff).on('close', cutOff);
  });
}

function refuseEncoding({ headers }: FastifyRequest): void {
  if ((headers['content-encoding'] ?? 'identity') !== 'identity') throw unsupported('Send the body uncompressed.');
}

export function readBytes(request: FastifyRequest, maxBytes: number): Promise<Buffer> | Buffer {
  const length = Number(request.headers['content-length'] ?? 0);
  if (length === 0 && request.headers['transfer-encoding'] === undefined) return Buffer.alloc(0);
  if (length > maxBytes) throw tooLarge(maxBytes);
  refuseEncoding(request);
  return collect(request.raw, maxBytes);
}

/** The JSON body. An empty one counts as `{}`. */
export async function readJson(request: FastifyRequest): Promise<unknown> {
  const bytes = await readBytes(request, MAX_JSON_BYTES);
  if (bytes.length === 0) return {};
  if (!JSON_TYPE.test(request.headers['content-type'] ?? '')) {
    throw unsupported('Send JSON, with the header Content-Type: application/json.');
  }
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch (error) {
    throw badBody(`The body is not ${error instanceof SyntaxError ? `JSON: ${error.message}` : 'UTF-8'}.`);
  }
}

/** What no handler should meet in a body that has no DTO. */
export function hazardsIn(value: unknown, path = '', depth = 0): FieldFault[] {
  if (typeof value === 'string') {
    return isStorable(value) ? [] : [{ path, message: 'must be valid Unicode, without NUL' }];
  }
  if (typeof value !== 'object' || value === null) return [];
  if (depth >= MAX_JSON_DEPTH) return [{ path, message: `is nested more than ${MAX_JSON_DEPTH} levels deep` }];
  if (Array.isArray(value)) return value.flatMap((item, index) => hazardsIn(item, `${path}[${index}]`, depth + 1));
  return Object.entries(value).flatMap(([name, item]) => {
    const itemPath = path ? `${path}.${name.slice(0, 64)}` : name.slice(0, 64);
    if (name === '__proto__' || !isStorable(name)) return [{ path: itemPath, message: 'is not a known field' }];
    return hazardsIn(item, itemPath, depth + 1);
  });
}

async function readForm(request: FastifyRequest, { maxBytes, maxFiles = 1 }: UploadLimits): Promise<UploadedFile[]> {
  refuseEncoding(request);
  const files: UploadedFile[] = [];
  let size = 0;
  // Every part is read as a file: a client that sends text without a file name still means its bytes.
  for await (const part of request.files({ isPartAFile: () => true, limits: { fileSize: maxBytes + 1 } })) {
    const { fieldname: field, filename, mimetype: contentType } = part;
    if (maxFiles === 1 && field !== 'file') {
      throw invalidInput([
        { path: String(field).slice(0, 64), message: 'is not a known field; send the file as "file"' },
      ]);
    }
    if (files.length === maxFiles)
      throw invalidInput([{ path: field, message: `is a file too many: the limit is ${maxFiles}` }]);
    const bytes = await collect(part.file, maxBytes);
    size += bytes.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    files.push({ field, filename, contentType, bytes });
  }
  if (files.length === 0) throw invalidInput([{ path: 'file', message: 'is required' }]);
  return files;
}

/** The files of a multipart form, or else the raw body as one file, whatever its type. */
export async function readFiles(request: FastifyRequest, limits: UploadLimits): Promise<UploadedFile[]> {
  if (!request.isMultipart()) {
    const bytes = await readBytes(request, limits.maxBytes);
    return [{ field: 'file', contentType: request.headers['content-type'], bytes }];
  }
  try {
    return await readForm(request, limits);
  } catch (error) {
    request.raw.unpipe().resume();
    if (error instanceof DomainError || error instanceof ProblemError) throw error;
    throw badBody(`The body is not a multipart form: ${messageOf(error)}.`);
  }
}

import type { ClientRequest, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { VendorError } from '../errors';
import { AddressRefused, guardedRequest } from './guarded-request';

export const MAX_ANSWER_BYTES = 8 * 2 ** 20;

/** A request as it goes on the wire, which is what signatures cover. */
export interface WireRequest {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  url: URL;
  /** Empty where there is none. */
  body: string;
}

export interface WireAnswer {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
}

async function readAnswer(vendor: string, request: ClientRequest, body: string): Promise<WireAnswer> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    // After an answer that switches protocols, Node closes the request with neither of the other two events.
    request.on('response', resolve).on('error', reject).on('close', reject).end(body);
  });
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) {
      throw new VendorError('malformed', `${vendor} answered with more than ${MAX_ANSWER_BYTES} bytes.`);
    }
    chunks.push(chunk);
  }
  return { status: response.statusCode ?? 0, headers: response.headers, bytes: Buffer.concat(chunks) };
}

/** One request and its whole answer, within one time limit, so that a trickle cannot hold it open. */
export async function exchange(
  vendor: string,
  { method, url, body, headers }: WireRequest & { headers: Record<string, string> },
  { allowedRanges, timeoutMs }: { allowedRanges: readonly string[]; timeoutMs: number },
): Promise<WireAnswer> {
  const signal = AbortSignal.timeout(timeoutMs);
  let request: ClientRequest | undefined;
  try {
    request = guardedRequest(url, allowedRanges, { method, headers, signal });
    return await readAnswer(vendor, request, body);
  } catch (error) {
    if (error instanceof VendorError) throw error;
    if (error instanceof AddressRefused) throw new VendorError('address-refused', `${error.message}.`);
    if (signal.aborted) throw new VendorError('timeout', `${vendor} did not answer within ${timeoutMs} ms.`);
    const code = (error as NodeJS.ErrnoException | undefined)?.code;
    throw new VendorError('unreachable', `The connection to ${vendor} failed${code ? ` (${code})` : ''}.`);
  } finally {
    request?.destroy();
  }
}

import { guardedRequest } from '@gatehouse/providers';
import { messageOf } from '../common';
import type { WebhookSettings } from '../settings';

export interface PostResult {
  /** Null where there was no answer, and then `error` says why. */
  status: number | null;
  error: string | null;
  retryAfterSeconds?: number;
}

/** Posts once, and follows no redirect. Only the head of the answer is read, which Node limits to 16 KiB. */
export function post(
  message: { url: string; headers: Record<string, string>; body: string },
  { allowedRanges, timeoutMs }: WebhookSettings,
  signal: AbortSignal,
): Promise<PostResult> {
  return new Promise<PostResult>((settle) => {
    const request = guardedRequest(new URL(message.url), allowedRanges, {
      method: 'POST',
      headers: { ...message.headers, 'content-type': 'application/json', 'user-agent': 'Gatehouse' },
      signal,
    });
    const end = (result: PostResult): void => {
      clearTimeout(timer);
      settle(result);
      request.destroy();
    };
    const fail = (error: string): void => end({ status: null, error });
    const timer = setTimeout(() => fail(`No answer within ${timeoutMs} ms`), timeoutMs);
    request
      .on('response', ({ statusCode = null, headers }) => {
        const wait = headers['retry-after'] ?? '';
        end({ status: statusCode, error: null, retryAfterSeconds: /^\d+$/.test(wait) ? Number(wait) : undefined });
      })
      .on('error', (error) => fail(messageOf(error instanceof AggregateError ? error.errors[0] : error)))
      .on('close', () => fail('The connection closed without an answer'))
      .end(message.body);
  }).catch((error: unknown) => ({ status: null, error: messageOf(error) }));
}

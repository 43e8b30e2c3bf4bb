import { createHmac } from 'node:crypto';
import type { WireRequest } from '../http/exchange';

export function signEllipticRequest(secret: string, milliseconds: number, { method, url, body }: WireRequest): string {
  return createHmac('sha256', Buffer.from(secret, 'base64'))
    .update(`${milliseconds}${method}${(url.pathname + url.search).toLowerCase()}${body || '{}'}`)
    .digest('base64');
}

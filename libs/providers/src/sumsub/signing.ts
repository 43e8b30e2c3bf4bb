import { createHmac } from 'node:crypto';
import type { WireRequest } from '../http/exchange';

export function signSumsubRequest(secretKey: string, seconds: number, { method, url, body }: WireRequest): string {
  return createHmac('sha256', secretKey).update(`${seconds}${method}${url.pathname}${url.search}${body}`).digest('hex');
}

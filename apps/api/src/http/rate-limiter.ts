import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import { problem, ProblemError } from './problem';

const WINDOW_MS = 60_000;

/** Counts each key's requests in this process, in minutes that start with the key's first request. */
@Injectable()
export class RateLimiter {
  /** In the order that they end, so that ended windows are dropped from the front. */
  private readonly windows = new Map<string, { end: number; used: number }>();

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  /** Counts a request, and gives the headers that tell the caller where it stands. */
  admit(keyId: string, now = performance.now()): Record<string, string> {
    const limit = this.settings.rateLimit;
    if (limit === 0) return {};
    for (const [id, { end }] of this.windows) {
      if (end > now) break;
      this.windows.delete(id);
    }
    const window = this.windows.get(keyId) ?? { end: now + WINDOW_MS, used: 0 };
    this.windows.set(keyId, window);
    window.used += 1;

    const seconds = String(Math.min(Math.ceil((window.end - now) / 1000), WINDOW_MS / 1000));
    const headers = {
      'ratelimit-limit': String(limit),
      'ratelimit-remaining': String(Math.max(0, limit - window.used)),
      'ratelimit-reset': seconds,
    };
    if (window.used <= limit) return headers;
    const detail = `This key may make ${limit} requests a minute. Try again in ${seconds} s.`;
    throw new ProblemError(problem(429, 'rate-limited', detail), { ...headers, 'retry-after': seconds });
  }
}

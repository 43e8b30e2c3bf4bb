import { Inject, Injectable } from '@nestjs/common';
import { type Principal, RateWindows } from '@gatehouse/domain/access';
import type { IpAddress } from '@gatehouse/domain/common';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import { sourceOf } from './client-address';
import { problem, ProblemError } from './problem';

function tooMany(code: string, rule: string, seconds: number, headers: object = {}): ProblemError {
  const refusal = problem(429, code, `${rule} Try again in ${seconds} s.`);
  return new ProblemError(refusal, { ...headers, 'retry-after': String(seconds) });
}

@Injectable()
export class RateLimiter {
  constructor(
    private readonly windows: RateWindows,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Counts a request, and gives the headers that tell the caller where it stands. */
  async admit({ lineage }: Principal): Promise<Record<string, string>> {
    const limit = this.settings.rateLimit;
    if (limit === 0) return {};
    const { allowed, remaining, seconds } = await this.windows.take(`holder:${lineage.holder}`, limit);
    const headers = {
      'ratelimit-limit': String(limit),
      'ratelimit-remaining': String(remaining),
      'ratelimit-reset': String(seconds),
    };
    if (allowed) return headers;
    throw tooMany('rate-limited', `This key may make ${limit} requests a minute.`, seconds, headers);
  }

  /** Only failures are turned away, so that a stranger behind the same address cannot hold up a block. */
  async countFailure(address: IpAddress | undefined): Promise<void> {
    const limit = this.settings.authFailureLimit;
    if (limit === 0) return;
    const { allowed, seconds } = await this.windows.take(`source:${sourceOf(address)}`, limit);
    if (!allowed)
      throw tooMany('too-many-failures', `This address sent over ${limit} bad credentials in a minute.`, seconds);
  }
}

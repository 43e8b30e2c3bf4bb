import { setTimeout as sleep } from 'node:timers/promises';
import {
  BrokenCircuitError,
  circuitBreaker,
  type CircuitBreakerPolicy,
  ConsecutiveBreaker,
  handleWhen,
} from 'cockatiel';
import type { ZodType } from 'zod';
import { VendorError, type VendorErrorCode } from '../errors';
import { errorOfStatus, jsonOf, validated } from './answers';
import { exchange, type WireRequest } from './exchange';
import { Pace } from './pace';

export interface CallPolicy {
  /** CIDR ranges that a base URL may lead to although they are not public. */
  allowedRanges: readonly string[];
  /** For one attempt, from the look-up of the name to the last byte. */
  timeoutMs: number;
  attempts: number;
  /** The wait before the second attempt. It doubles. */
  backoffMs: number;
  /** A call fails rather than wait longer than this for a turn, or for a result that is still being worked out. */
  longestWaitMs: number;
  /** So many failed attempts in a row open the breaker. */
  breakerFailures: number;
  breakerOpenMs: number;
}

export interface ClientOptions {
  /** The vendor's, for messages. */
  name: string;
  baseUrl: string;
  policy: CallPolicy;
  /** Called for each attempt, so that a signed time is fresh. */
  authenticate(request: WireRequest): Record<string, string>;
  perSecond?: number;
  /** The first wait after a 429 that names none; `backoffMs` by default. */
  throttledMs?: number;
}

export interface Call<Answer> {
  method: WireRequest['method'];
  /** With its query, already encoded. */
  path: string;
  body?: unknown;
  headers?: Record<string, string>;
  /** Whether it may be sent again when nobody knows if it arrived. A 429 did not, and is repeated either way. */
  repeatable: boolean;
  answer: ZodType<Answer>;
  /** By status, the errors that are answers if their body fits. */
  expected?: Record<number, ZodType<Answer>>;
}

/** A vendor that refuses one request, or asks for a rest, is working. */
const SIGNS_OF_LIFE: VendorErrorCode[] = ['rejected', 'rate-limited'];

/** Calls one account at one vendor. Whatever goes wrong is a `VendorError`. */
export class VendorClient {
  /** When the breaker lets the next trial through; null if it has never opened. */
  openUntil: Date | null = null;

  private readonly breaker: CircuitBreakerPolicy;
  private readonly pace: Pace;

  constructor(private readonly options: ClientOptions) {
    const { breakerFailures, breakerOpenMs } = options.policy;
    this.pace = new Pace(options.perSecond);
    this.breaker = circuitBreaker(
      handleWhen((error) => error instanceof VendorError && !SIGNS_OF_LIFE.includes(error.code)),
      { halfOpenAfter: breakerOpenMs, breaker: new ConsecutiveBreaker(breakerFailures) },
    );
    this.breaker.onBreak(() => (this.openUntil = new Date(Date.now() + breakerOpenMs)));
  }

  get<Answer>(path: string, answer: ZodType<Answer>): Promise<Answer> {
    return this.call({ method: 'GET', path, repeatable: true, answer });
  }

  async call<Answer>(call: Call<Answer>): Promise<Answer> {
    const { policy, throttledMs = policy.backoffMs } = this.options;
    for (let attempt = 1; ; attempt += 1) {
      await this.takeTurn();
      try {
        return await this.breaker.execute(() => this.attempt(call));
      } catch (error) {
        if (error instanceof BrokenCircuitError) throw this.circuitOpen();
        if (!(error instanceof VendorError)) throw error;
        const isThrottled = error.code === 'rate-limited';
        const backoffMs = (isThrottled ? throttledMs : policy.backoffMs) * 2 ** (attempt - 1);
        const { retryAfterMs = isThrottled ? backoffMs : 0 } = error.answer;
        // What one call is told holds for all of the account's.
        if (error.transient) this.pace.rest(retryAfterMs);
        const mayRepeat = isThrottled || (call.repeatable && error.transient);
        if (!mayRepeat || attempt >= policy.attempts || retryAfterMs > policy.longestWaitMs || this.isOpen) throw error;
        if (!isThrottled) await sleep(backoffMs * (0.5 + Math.random() / 2));
      }
    }
  }

  /** Reads until the vendor has finished its work, which `read` shows by giving something. */
  async poll<Result>(read: () => Promise<Result | undefined>): Promise<Result> {
    const { name, policy } = this.options;
    const deadline = Date.now() + policy.longestWaitMs;
    for (let waitMs = policy.backoffMs; ; waitMs *= 2) {
      const result = await read();
      if (result !== undefined) return result;
      if (Date.now() + waitMs > deadline) throw new VendorError('pending', `${name} has not finished yet. Ask again.`);
      await sleep(waitMs);
    }
  }

  private get isOpen(): boolean {
    return this.openUntil !== null && this.openUntil.getTime() > Date.now();
  }

  private circuitOpen(): VendorError {
    return new VendorError(
      'circuit-open',
      `${this.options.name} has failed repeatedly, and is left alone for a while.`,
    );
  }

  private async takeTurn(): Promise<void> {
    const { name, policy } = this.options;
    if (this.isOpen) throw this.circuitOpen();
    const waitMs = this.pace.book(policy.longestWaitMs);
    if (waitMs === undefined) throw new VendorError('rate-limited', `${name} takes no more requests for now.`);
    if (waitMs > 0) await sleep(waitMs);
  }

  private async attempt<Answer>(call: Call<Answer>): Promise<Answer> {
    const { name, baseUrl, policy } = this.options;
    const request = {
      method: call.method,
      url: new URL(baseUrl.replace(/\/$/, '') + call.path),
      body: call.body === undefined ? '' : JSON.stringify(call.body),
    };
    const headers = {
      accept: 'application/json',
      'user-agent': 'Gatehouse',
      ...(request.body !== '' && { 'content-type': 'application/json' }),
      ...call.headers,
      ...this.options.authenticate(request),
    };
    const answer = await exchange(name, { ...request, headers }, policy);
    if (answer.status >= 200 && answer.status < 300) return validated(name, answer.bytes, call.answer);
    const expected = call.expected?.[answer.status]?.safeParse(jsonOf(answer.bytes));
    if (expected?.success) return expected.data;
    throw errorOfStatus(name, answer);
  }
}

import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IdempotentAnswers, PLATFORM, type StoredAnswer } from '@gatehouse/domain/access';
import { DomainError, invalidInput } from '@gatehouse/domain/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Problem, ProblemError, problemOf } from './problem';
import { callerOf, stateOf } from './request-state';
import type { RouteOptions } from './route';
import { seal, unseal } from './seal';

const KEY_PATTERN = /^[\x20-\x7e]{1,255}$/;

/** Refusals that are answers. After any other error nothing was decided, and the key is still free. */
const FINAL_STATUSES = [404, 409, 422];

/** Rolls back a change whose key another request has used in the meantime. */
class AlreadyAnswered extends Error {}

function sortedMembers(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Hashes what a request means: the order of members, white space and a form's boundary make no difference. */
function fingerprintOf(request: FastifyRequest, route: RouteOptions): Buffer {
  const { params, query, body, routeOptions } = request;
  const files = (stateOf(request).files ?? []).map(({ filename, bytes }) => [
    (route.upload?.maxFiles ?? 1) > 1 ? filename : null,
    createHash('sha256').update(bytes).digest('hex'),
  ]);
  // Only the very credential that sealed an answer can open it, and a user's token changes.
  const reader = route.secret ? stateOf(request).secret : null;
  const meaning = JSON.stringify([routeOptions.url, params, query, body, files, reader], sortedMembers);
  return createHash('sha256').update(meaning).digest();
}

/**
 * Answers a repeated POST with its first answer. Nothing is reserved beforehand, so a crash leaves nothing to clean
 * up: the answer is inserted in the change's own transaction, and of two that race, the second rolls back.
 */
@Injectable()
export class Idempotency {
  constructor(private readonly answers: IdempotentAnswers) {}

  async run(reply: FastifyReply, route: RouteOptions, handle: () => Promise<unknown>): Promise<unknown> {
    const { request } = reply;
    const key = request.headers['idempotency-key'];
    const state = stateOf(request);
    const { secret } = state;
    if (key === undefined || request.method !== 'POST' || secret === undefined) return handle();
    if (typeof key !== 'string' || !KEY_PATTERN.test(key)) {
      throw invalidInput([{ path: 'Idempotency-Key', message: 'must be 1 to 255 printable ASCII characters' }]);
    }

    const slot = { owner: callerOf(request).issuerId ?? PLATFORM, key };
    const fingerprint = fingerprintOf(request, route);
    const pack = (answer: unknown, status = route.status ?? 200): StoredAnswer => {
      const body = Buffer.from(JSON.stringify(answer ?? null));
      return { fingerprint, status, body: route.secret ? seal(body, secret) : body };
    };
    const replay = (first: StoredAnswer): unknown => {
      if (!first.fingerprint.equals(fingerprint)) {
        throw new DomainError(
          'refused',
          'idempotency-key-reused',
          'This Idempotency-Key was used for another request.',
        );
      }
      void reply.header('idempotency-replayed', 'true');
      const answer: unknown = JSON.parse((route.secret ? unseal(first.body, secret) : first.body).toString());
      if (first.status >= 400) throw new ProblemError(answer as Problem);
      return answer;
    };

    const earlier = await this.answers.find(slot);
    if (earlier) return replay(earlier);

    let storedWithChange = false;
    state.beforeCommit = async (manager, answer): Promise<void> => {
      if (!(await this.answers.store(slot, pack(answer), manager))) throw new AlreadyAnswered();
      storedWithChange = true;
    };
    try {
      const answer = await handle();
      if (storedWithChange || (await this.answers.store(slot, pack(answer)))) return answer;
      throw new AlreadyAnswered();
    } catch (error) {
      const refusal = problemOf(error);
      const isFirstAnswer =
        FINAL_STATUSES.includes(refusal.status) && (await this.answers.store(slot, pack(refusal, refusal.status)));
      // The error may come from meeting the effect of a twin request, such as a cap that its mint has filled.
      const twin = isFirstAnswer ? undefined : await this.answers.find(slot);
      if (twin) return replay(twin);
      throw error;
    }
  }
}

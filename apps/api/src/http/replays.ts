import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { Replay } from '@gatehouse/domain/four-eyes';
import type { FastifyRequest } from 'fastify';
import { type Problem, ProblemError } from './problem';

const TICKET = 'x-replay-ticket';

/**
 * Runs an approved request through its own route, with all of the route's checks. The request is injected in memory,
 * and is known by a ticket that is random, good once, and never leaves the process.
 */
@Injectable()
export class Replays {
  private readonly waiting = new Map<string, Replay>();

  constructor(private readonly host: HttpAdapterHost<FastifyAdapter>) {}

  async run(replay: Replay): Promise<void> {
    const { method, url, ifMatch } = replay.request;
    const ticket = randomBytes(32).toString('hex');
    this.waiting.set(ticket, replay);
    try {
      const headers = { [TICKET]: ticket, ...(ifMatch !== undefined && { 'if-match': ifMatch }) };
      const answer = await this.host.httpAdapter.inject({ method: method as 'POST', url, headers });
      if (answer.statusCode >= 400) throw new ProblemError(answer.json<Problem>());
    } finally {
      this.waiting.delete(ticket);
    }
  }

  claim({ headers }: FastifyRequest): Replay | undefined {
    const ticket = String(headers[TICKET]);
    const replay = this.waiting.get(ticket);
    this.waiting.delete(ticket);
    return replay;
  }
}

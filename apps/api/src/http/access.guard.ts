import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Authenticator } from './authenticator';
import { authorize } from './authorize';
import { RateLimiter } from './rate-limiter';
import { Replays } from './replays';
import { principalOf, stateOf } from './request-state';
import { routeOf, type RouteOptions } from './route';

/** Runs before any of the body is read, so that a stranger cannot make the API hold an upload. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly rateLimiter: RateLimiter,
    private readonly replays: Replays,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.admit(context.switchToHttp().getResponse<FastifyReply>(), routeOf(context.getHandler()));
    return true;
  }

  async admit(reply: FastifyReply, route: RouteOptions | undefined): Promise<void> {
    const allowed = route?.roles ?? [];
    if (allowed === 'public') return;

    const { request } = reply;
    const replay = this.replays.claim(request);
    if (replay) {
      Object.assign(stateOf(request), { principal: replay.proposer, replay, beforeCommit: replay.beforeCommit });
    } else {
      Object.assign(stateOf(request), await this.authenticator.identify(request));
      void reply.headers({ 'cache-control': 'no-store', ...(await this.rateLimiter.admit(principalOf(request))) });
    }
    authorize(request, route, allowed, principalOf(request));
  }
}

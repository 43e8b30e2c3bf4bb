import { Injectable, type Type } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { FastifyReply, FastifyRequest, RouteOptions as FastifyRoute } from 'fastify';
import { AccessGuard } from './access.guard';
import { readJson } from './body';
import { validateInput } from './input';
import { ProblemFilter } from './problem.filter';
import { callerOf, stateOf } from './request-state';
import { routeOf } from './route';

interface Direct {
  controller: Type;
  handler: (caller?: unknown, params?: unknown, body?: unknown) => unknown;
}

/**
 * Nest's guards, interceptors and pipes take longer than a check itself. For the routes marked `direct`, this calls the
 * same guard, validation, handler and filter without them. A request with a header that needs more goes the usual way.
 */
@Injectable()
export class DirectRoutes {
  constructor(
    private readonly guard: AccessGuard,
    private readonly problems: ProblemFilter,
    private readonly modules: ModuleRef,
  ) {}

  shorten(route: FastifyRoute): void {
    const direct = (route.config as { direct?: Direct } | undefined)?.direct;
    if (!direct) return;
    const answer = this.answerer(direct);
    route.onRequest = (request, reply, goOn): void => {
      if (request.headers['idempotency-key'] !== undefined || request.headers.prefer !== undefined) goOn();
      else void answer(request, reply);
    };
  }

  private answerer({ controller, handler }: Direct): (request: FastifyRequest, reply: FastifyReply) => Promise<void> {
    const route = routeOf(handler);
    const instance: unknown = this.modules.get(controller, { strict: false });
    const handled = { getClass: <Class>() => controller as Type<Class>, getHandler: () => handler };
    return async (request, reply) => {
      try {
        if (route?.roles === 'public') return void reply.send(await handler.call(instance));
        await this.guard.admit(reply, route);
        request.body = await readJson(request);
        validateInput(handled, request);
        const outcome = await handler.call(instance, callerOf(request), request.params, request.body);
        stateOf(request).outcome = outcome;
        void reply.send(outcome);
      } catch (error) {
        this.problems.answer(reply, error);
      }
    };
  }
}

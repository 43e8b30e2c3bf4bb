import { type CallHandler, type ExecutionContext, Inject, Injectable, type NestInterceptor } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { type Actor, LOGGER, type Logger } from '@gatehouse/domain/common';
import { OperationQueries } from '@gatehouse/domain/operations';
import type { FastifyReply } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { readFiles, readJson } from './body';
import { Idempotency } from './idempotency';
import { validateInput } from './input';
import { Lifecycle } from './lifecycle';
import { operationIdOf, preferredWait } from './prefer-wait';
import { callerOf, stateOf } from './request-state';
import { routeOf } from './route';

/** What every admitted request goes through, in order: body, validation, idempotency, handler, wait. */
@Injectable()
export class ConventionsInterceptor implements NestInterceptor {
  constructor(
    private readonly idempotency: Idempotency,
    private readonly operations: OperationQueries,
    private readonly lifecycle: Lifecycle,
    private readonly modules: ModuleRef,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return from(this.answer(context, next));
  }

  private async answer(context: ExecutionContext, next: CallHandler): Promise<unknown> {
    const route = routeOf(context.getHandler());
    const handle = (): Promise<unknown> => lastValueFrom(next.handle());
    if (!route || route.roles === 'public') return handle();

    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { request } = reply;
    const seconds = preferredWait(request);
    if (route.upload) stateOf(request).files = await readFiles(request, route.upload);
    request.body = route.upload ? {} : await readJson(request);
    validateInput(context, request);

    const answer = await this.idempotency.run(reply, route, handle);
    const operationId = operationIdOf(route.waitsForItself ? { operation: answer } : answer);
    if (seconds === undefined || operationId === undefined) return answer;
    try {
      void reply.header('preference-applied', `wait=${seconds}`);
      return await this.afterWaiting(context, answer as object, operationId, seconds);
    } catch (err) {
      // The change is stored: an error now would tell the caller to send it again.
      this.logger.warn({ err, requestId: request.id }, 'waiting for an operation failed');
      return answer;
    }
  }

  private async afterWaiting(context: ExecutionContext, answer: object, id: string, seconds: number): Promise<object> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const actor = callerOf(reply.request) as Actor;
    const gone = new AbortController();
    reply.raw.once('close', () => gone.abort());
    const signal = AbortSignal.any([gone.signal, this.lifecycle.stopping]);
    const operation = await this.operations.waitFor(actor.issuerId, id, seconds, signal);
    const route = routeOf(context.getHandler());
    if (route?.waitsForItself) return operation;
    const fresh = await route?.afterWait?.(
      this.modules.get(context.getClass(), { strict: false }) as never,
      actor,
      answer as never,
    );
    return { ...answer, ...fresh, operation };
  }
}

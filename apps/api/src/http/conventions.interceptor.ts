import { type CallHandler, type ExecutionContext, Inject, Injectable, type NestInterceptor } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { type Actor, LOGGER, type Logger } from '@gatehouse/domain/common';
import { OperationQueries } from '@gatehouse/domain/operations';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { readFiles, readJson } from './body';
import { Idempotency } from './idempotency';
import { validateInput } from './input';
import { Lifecycle } from './lifecycle';
import { operationIdOf, preferredWait } from './prefer-wait';
import { isProposed, Proposer } from './proposer';
import { callerOf, stateOf } from './request-state';
import { routeOf, type RouteOptions } from './route';
import { SignedRequests } from './signed-requests';

/** Gives the JSON body, or keeps the files. A proposal's request brings what was stored of either. */
async function readInput(request: FastifyRequest, { upload }: RouteOptions): Promise<unknown> {
  const state = stateOf(request);
  const { replay } = state;
  if (!upload) return replay ? replay.request.body : readJson(request);
  state.files = replay?.file
    ? [{ field: 'file', filename: replay.request.file?.name, bytes: replay.file }]
    : await readFiles(request, upload);
  return undefined;
}

/** What every admitted request goes through, in order: body, validation, idempotency, handler, four eyes, wait. */
@Injectable()
export class ConventionsInterceptor implements NestInterceptor {
  constructor(
    private readonly idempotency: Idempotency,
    private readonly proposer: Proposer,
    private readonly signedRequests: SignedRequests,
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
    if (route?.signed) return this.signedRequests.run(context, route.signed, handle);
    if (!route || route.roles === 'public') return handle();

    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { request } = reply;
    const seconds = preferredWait(request);
    const body = await readInput(request, route);
    request.body = route.upload ? {} : body;
    validateInput(context, request);

    const answer = await this.idempotency.run(reply, route, () => this.proposer.run(request, route, body, handle));
    if (isProposed(answer)) void reply.status(202).header('location', `/v1/proposals/${answer.proposal.id}`);
    const operationId = operationIdOf(route.waitsForItself ? { operation: answer } : answer);
    Object.assign(stateOf(request), { operationId, outcome: answer });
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

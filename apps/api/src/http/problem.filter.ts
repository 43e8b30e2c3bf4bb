import { type ArgumentsHost, Catch, type ExceptionFilter, Inject, NotFoundException } from '@nestjs/common';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { problem, type Problem, PROBLEM_TYPE, ProblemError, problemOf } from './problem';
import { stateOf } from './request-state';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

export function sendProblem(reply: FastifyReply, body: Problem): void {
  const { request } = reply;
  stateOf(request).problemCode = body.code;
  stateOf(request).outcome = body;
  if (body.status === 401) void reply.header('www-authenticate', 'Bearer');
  if (body.status === 503) void reply.header('retry-after', '5');
  void reply
    .status(body.status)
    .type(PROBLEM_TYPE)
    .send(JSON.stringify({ ...body, requestId: request.id }));
}

function unrouted({ server, method, url }: FastifyRequest): ProblemError {
  const allow = METHODS.filter((other) => other !== method && server.findRoute({ method: other, url })).join(', ');
  return allow
    ? new ProblemError(problem(405, 'method-not-allowed', `This path takes ${allow}, not ${method}.`), { allow })
    : new ProblemError(problem(404, 'route-not-found', 'There is no such route. /docs lists them all.'));
}

/** The one place where an error becomes an answer. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(@Inject(LOGGER) private readonly logger: Logger) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    this.answer(host.switchToHttp().getResponse<FastifyReply>(), thrown);
  }

  answer(reply: FastifyReply, thrown: unknown): void {
    const error = thrown instanceof NotFoundException ? unrouted(reply.request) : thrown;
    const body = problemOf(error);
    if (body.status >= 500) this.logger.error({ err: error, requestId: reply.request.id }, 'request failed');
    if (reply.raw.headersSent) return void reply.raw.destroy();
    void reply.removeHeader('content-disposition').headers(error instanceof ProblemError ? error.headers : {});
    sendProblem(reply, body);
  }
}

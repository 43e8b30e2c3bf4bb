import { type ArgumentsHost, Catch, type ExceptionFilter, Inject } from '@nestjs/common';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import type { FastifyReply } from 'fastify';
import { ProblemError, problemOf } from '../http/problem';
import { stateOf } from '../http/request-state';

/** Alpaca reads `{error}`, and no problem document. */
@Catch()
export class AlpacaErrors implements ExceptionFilter {
  constructor(@Inject(LOGGER) private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const { status, code, detail, client } = problemOf(error);
    if (status >= 500) this.logger.error({ err: error, requestId: reply.request.id }, 'request failed');
    stateOf(reply.request).problemCode = code;
    void reply
      .status(status)
      .headers(error instanceof ProblemError ? error.headers : {})
      .send({ error: detail, ...(client as object | undefined) });
  }
}

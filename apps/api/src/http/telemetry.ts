import { Inject, Injectable } from '@nestjs/common';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import type { FastifyReply } from 'fastify';
import { collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import { stateOf } from './request-state';

const PROBE = /^\/(health\/|metrics$)/;

/** Logs and counts requests by the route's pattern: a URL can hold an investor's reference or wallet. */
@Injectable()
export class Telemetry {
  readonly registry = new Registry();

  private readonly durations = new Histogram({
    name: 'gatehouse_http_request_duration_seconds',
    help: 'Time from the start of a request to the end of its answer.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30],
    registers: [this.registry],
  });

  constructor(@Inject(LOGGER) private readonly logger: Logger) {
    collectDefaultMetrics({ register: this.registry });
  }

  record({ request, statusCode: status, elapsedTime }: FastifyReply): void {
    const { method, id: requestId } = request;
    const route = request.routeOptions.url ?? 'unmatched';
    const { principal, problemCode: code } = stateOf(request);
    this.durations.observe({ method, route, status }, elapsedTime / 1000);
    const ms = Math.round(elapsedTime * 10) / 10;
    this.logger[PROBE.test(route) && status < 400 ? 'debug' : 'info'](
      { requestId, method, route, status, code, ms, issuerId: principal?.issuerId, keyId: principal?.id },
      'request',
    );
  }
}

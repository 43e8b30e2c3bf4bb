import { Inject, Injectable } from '@nestjs/common';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import { builtInModules, GATES, type Reason } from '@gatehouse/modules';
import type { FastifyReply } from 'fastify';
import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';
import { stateOf } from './request-state';

const PROBE = /^\/(health\/|metrics$)/;

/** A module of one issuer's own is not named on a page that needs no key. */
const PUBLIC_CODES = new Set<string>([...GATES, ...builtInModules.all.map(({ name }) => name)]);

/** A check, a batch of them, or the problem of a refused move. */
interface Outcome {
  allowed?: boolean;
  code?: string;
  reasons?: Reason[];
  items?: Outcome[];
}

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

  private readonly refusals = new Counter({
    name: 'gatehouse_refusals_total',
    help: 'Checks and requested moves that were refused, once for each code among their reasons.',
    labelNames: ['source', 'code'],
    registers: [this.registry],
  });

  constructor(@Inject(LOGGER) private readonly logger: Logger) {
    collectDefaultMetrics({ register: this.registry });
  }

  record({ request, statusCode: status, elapsedTime }: FastifyReply): void {
    const { method, id: requestId } = request;
    const route = request.routeOptions.url ?? 'unmatched';
    const { principal, problemCode: code, operationId, outcome } = stateOf(request);
    if (method === 'POST' && outcome) this.countRefusals(outcome);
    this.durations.observe({ method, route, status }, elapsedTime / 1000);
    const ms = Math.round(elapsedTime * 10) / 10;
    this.logger[PROBE.test(route) && status < 400 ? 'debug' : 'info'](
      { requestId, operationId, method, route, status, code, ms, issuerId: principal?.issuerId, keyId: principal?.id },
      'request',
    );
  }

  private countRefusals({ allowed, code, reasons = [], items }: Outcome): void {
    if (Array.isArray(items)) items.forEach((item) => this.countRefusals(item));
    if (allowed !== false && code !== 'transfer-refused') return;
    for (const label of new Set(reasons.map((reason) => (PUBLIC_CODES.has(reason.code) ? reason.code : 'custom')))) {
      this.refusals.inc({ source: allowed === false ? 'check' : 'move', code: label });
    }
  }
}

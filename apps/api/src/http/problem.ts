import { STATUS_CODES } from 'node:http';
import { isNativeError } from 'node:util/types';
import { HttpException } from '@nestjs/common';
import { RpcUnavailable } from '@gatehouse/chain';
import { DomainError, type ErrorKind } from '@gatehouse/domain/common';

export const PROBLEM_TYPE = 'application/problem+json';

/** An error as RFC 9457 writes it. The type is always `about:blank`: clients tell problems apart by `code`. */
export interface Problem {
  type: string;
  title: string;
  status: number;
  code: string;
  detail: string;
  [member: string]: unknown;
}

export function problem(status: number, code: string, detail: string, extra: object = {}): Problem {
  const members = { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status, code, detail };
  return { ...members, ...extra, ...members };
}

/** A fault of the request as HTTP, which the domain has no word for. */
export class ProblemError extends Error {
  constructor(
    readonly problem: Problem,
    readonly headers: Record<string, string> = {},
  ) {
    super(problem.detail);
  }
}

const STATUS_OF_KIND: Record<ErrorKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  refused: 422,
  unavailable: 503,
};

const CODE_OF_STATUS: Record<number, string> = {
  403: 'forbidden',
  404: 'route-not-found',
  413: 'too-large',
  415: 'unsupported-media-type',
};

/** Socket errors, and PostgreSQL's classes for a lost connection, exhausted resources and a shutdown. */
const OUTAGE_CODE = /^(E(CONN\w+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)UNREACH)|0800.|53...|57P0.|55000)$/;
const OUTAGE_MESSAGE =
  /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a connection error|Query runner already released|Driver not Connected)/;

function isDatabaseOutage(error: Error): boolean {
  return ('code' in error && OUTAGE_CODE.test(String(error.code))) || OUTAGE_MESSAGE.test(error.message);
}

/** The status of an error that Nest or Fastify raised before any handler ran. */
function frameworkStatus(error: Error): number | undefined {
  if (error instanceof HttpException) return error.getStatus();
  return 'statusCode' in error && typeof error.statusCode === 'number' ? error.statusCode : undefined;
}

export function problemOf(error: unknown): Problem {
  if (error instanceof ProblemError) return error.problem;
  if (error instanceof DomainError) return problem(STATUS_OF_KIND[error.kind], error.code, error.message, error.extra);
  if (error instanceof RpcUnavailable) {
    return problem(503, 'network-unavailable', 'The chain cannot be reached. Try again shortly.');
  }
  if (isNativeError(error)) {
    if (isDatabaseOutage(error)) {
      return problem(503, 'database-unavailable', 'The database cannot be reached. Try again shortly.');
    }
    const status = frameworkStatus(error) ?? 500;
    if (status < 500) return problem(status, CODE_OF_STATUS[status] ?? 'bad-request', error.message);
  }
  return problem(
    500,
    'internal-error',
    "The request failed on the server's side. Its log has the cause, under requestId.",
  );
}

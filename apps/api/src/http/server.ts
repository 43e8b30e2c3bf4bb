import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import multipart from '@fastify/multipart';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { DirectRoutes } from './direct-routes';
import { Lifecycle } from './lifecycle';
import { problem, type Problem, PROBLEM_TYPE } from './problem';
import { sendProblem } from './problem.filter';
import { Telemetry } from './telemetry';

const MAX_HEADER_BYTES = 16_384;
const REQUEST_TIMEOUT_MS = 300_000;
const REQUEST_ID = /^[\w.:-]{1,64}$/;

function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && REQUEST_ID.test(given) ? given : randomUUID();
}

function problemOfSocket(code: string): Problem {
  if (code === 'HPE_HEADER_OVERFLOW') {
    return problem(431, 'headers-too-large', `The URL and the headers may have at most ${MAX_HEADER_BYTES} bytes.`);
  }
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return problem(408, 'request-timeout', 'The request took too long to arrive.');
  return problem(400, 'bad-request', 'The request is not valid HTTP.');
}

/** Node has refused the request before Fastify saw it, so there is only a socket to write to. */
function answerOnSocket({ code }: { code: string }, socket: Socket): void {
  if (!socket.writable) return void socket.destroy();
  const answer = problemOfSocket(code);
  const body = JSON.stringify(answer);
  const head = `HTTP/1.1 ${answer.status} ${answer.title}\r\nContent-Type: ${PROBLEM_TYPE}\r\nConnection: close`;
  socket.end(`${head}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`, () => socket.destroy());
}

function answerBadUrl(_: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const message = 'The URL is not percent-encoded UTF-8.';
  void reply.header('x-request-id', request.id);
  sendProblem(reply, problem(400, 'invalid-input', message, { errors: [{ path: '', message }] }));
}

export function createAdapter(): FastifyAdapter {
  return new FastifyAdapter({
    genReqId: requestId,
    http: { maxHeaderSize: MAX_HEADER_BYTES },
    requestTimeout: REQUEST_TIMEOUT_MS,
    // The router lets a parameter of any length through, so that validation can say what is wrong with it.
    routerOptions: { maxParamLength: MAX_HEADER_BYTES },
    // A request that arrives on an open connection during a stop is still served.
    return503OnClosing: false,
    frameworkErrors: answerBadUrl,
    clientErrorHandler: answerOnSocket,
  });
}

export async function configureServer(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpAdapter().getInstance();
  const telemetry = app.get(Telemetry);
  const { stopping } = app.get(Lifecycle);

  // Bodies stay unread until the caller is known, and the route says what it takes.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _payload, done) => done(null));
  await app.register(multipart);

  server.addHook('onRoute', (route) => app.get(DirectRoutes).shorten(route));
  server.addHook('onSend', (request, reply, _payload, done) => {
    void reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    if (stopping.aborted) void reply.header('connection', 'close');
    done();
  });
  server.addHook('onResponse', (_request, reply, done) => {
    telemetry.record(reply);
    done();
  });
}

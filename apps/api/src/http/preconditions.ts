import {
  applyDecorators,
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  SetMetadata,
  UseInterceptors,
} from '@nestjs/common';
import { ApiHeader, ApiResponse } from '@nestjs/swagger';
import { type Actor, invalidInput } from '@gatehouse/domain/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { DataSource, type EntityManager } from 'typeorm';
import { problem, ProblemError } from './problem';
import { problemResponse } from './problem-docs';
import { callerOf, stateOf } from './request-state';

/** Text that changes whenever the resource that these path parameters name does; null if there is no such resource. */
export type TagReader = (manager: EntityManager, issuerId: string, params: never) => Promise<string | null>;

interface Tagging {
  read: TagReader;
  writes: boolean;
}

const TAGGING = Symbol('TAGGING');
const TAG = /^(?:W\/)?"([\x21\x23-\x7e]*)"$/;

/**
 * Tells whether a header's list of tags has the resource's. A weak tag counts too: ours are of the stored state and not
 * of the bytes, and a proxy that compresses an answer marks its tag as weak.
 */
function matcherOf(request: FastifyRequest, name: string): ((tag: string | null) => boolean) | undefined {
  const header = request.headers[name.toLowerCase()]?.toString().trim();
  if (header === undefined) return undefined;
  if (header === '*') return (tag) => tag !== null;
  const tags = header.split(',').map((each) => TAG.exec(each.trim())?.[1]);
  if (tags.includes(undefined)) {
    throw invalidInput([{ path: name, message: 'must be * or an ETag as you got it, with its double quotes' }]);
  }
  return (tag) => tag !== null && tags.includes(tag);
}

function failed(detail: string): ProblemError {
  return new ProblemError(problem(412, 'precondition-failed', detail));
}

/** Makes the request's change compare the tag under the issuer's lock, and read the new one before it commits. */
function guardWrite(
  request: FastifyRequest,
  read: (manager: EntityManager) => Promise<string | null>,
  onNewTag: (tag: string | null) => void,
): void {
  const [wanted, unwanted] = [matcherOf(request, 'If-Match'), matcherOf(request, 'If-None-Match')];
  const state = stateOf(request);
  const { beforeCommit } = state;
  state.beforeCommit = async (manager, answer): Promise<void> => {
    await beforeCommit?.(manager, answer);
    onNewTag(await read(manager));
  };
  if (!wanted && !unwanted) return;
  state.beforeWrite = async (manager): Promise<void> => {
    const tag = await read(manager);
    // Only a PUT can create what is missing; any other write goes on to its 404.
    if (tag === null && request.method !== 'PUT') return;
    if (wanted?.(tag) === false) {
      throw failed(tag === null ? 'It does not exist.' : 'It has changed since you read it. Read it again.');
    }
    if (unwanted?.(tag)) throw failed('It exists already.');
  };
}

@Injectable()
class TagInterceptor implements NestInterceptor {
  constructor(private readonly dataSource: DataSource) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return from(this.answer(context, next));
  }

  private async answer(context: ExecutionContext, next: CallHandler): Promise<unknown> {
    const tagging = Reflect.getMetadata(TAGGING, context.getHandler()) as Tagging;
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { request } = reply;
    const { issuerId } = callerOf(request) as Actor;
    const read = (manager: EntityManager): Promise<string | null> =>
      tagging.read(manager, issuerId, request.params as never);
    const { at, block } = request.query as { at?: number; block?: number };

    let tag: string | null = null;
    if (tagging.writes) guardWrite(request, read, (fresh) => (tag = fresh));
    // Before the answer, so that a tag is never newer than what it came with. The past has none.
    else if (at === undefined && block === undefined) tag = await read(this.dataSource.manager);
    const answer: unknown = await lastValueFrom(next.handle());
    if (tag !== null) void reply.header('etag', `"${tag}"`);
    return answer;
  }
}

function tagged(tagging: Tagging): MethodDecorator {
  return applyDecorators(SetMetadata(TAGGING, tagging), UseInterceptors(TagInterceptor));
}

/** The answer of a route that changes nothing has the resource's `ETag`. */
export function GivesTag(read: TagReader): MethodDecorator {
  return tagged({ read, writes: false });
}

/** A write honours `If-Match` and `If-None-Match`, and answers with the new `ETag`. */
export function ChecksTag(read: TagReader): MethodDecorator {
  return applyDecorators(
    tagged({ read, writes: true }),
    ApiHeader({
      name: 'If-Match',
      required: false,
      description: 'The `ETag` header of your last read or write. If someone has changed it since, nothing is written.',
    }),
    ApiResponse({ status: 412, ...problemResponse(412, '`precondition-failed`: it has changed since you read it.') }),
  );
}

import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Principal } from '@gatehouse/domain/access';
import type { Actor } from '@gatehouse/domain/common';
import type { Replay } from '@gatehouse/domain/four-eyes';
import type { FastifyRequest } from 'fastify';
import { oversightOf } from './oversight';

export interface UploadedFile {
  /** The name of the form's field; `file` for a raw body. */
  field: string;
  filename?: string;
  contentType?: string;
  bytes: Buffer;
}

/** What the guard and the interceptor learn about a request. */
export interface RequestState {
  principal?: Principal;
  /** The key as the caller sent it. */
  secret?: string;
  /** Set where the request is that of a proposal, run for its approval. */
  replay?: Replay;
  beforeWrite?: Actor['beforeWrite'];
  beforeCommit?: Actor['beforeCommit'];
  files?: UploadedFile[];
  problemCode?: string;
  operationId?: string;
  /** The answer or the problem, from which refusals are counted. */
  outcome?: unknown;
}

const states = new WeakMap<FastifyRequest, RequestState>();

export function stateOf(request: FastifyRequest): RequestState {
  const state = states.get(request) ?? {};
  states.set(request, state);
  return state;
}

export function principalOf(request: FastifyRequest): Principal {
  const { principal } = stateOf(request);
  if (!principal) throw new Error('A public route has no caller.');
  return principal;
}

/** An `Actor`; on a route of the platform's administrator, an `Administrator`. */
export function callerOf(request: FastifyRequest): Omit<Actor, 'issuerId'> & { issuerId: string | null } {
  const principal = principalOf(request);
  const { issuerId, id, name, token } = principal;
  const { beforeWrite, beforeCommit, replay } = stateOf(request);
  const oversight = replay?.oversight ?? oversightOf(principal);
  return { issuerId, id, name, token: token ?? undefined, oversight, beforeWrite, beforeCommit };
}

export const Caller = createParamDecorator((_: unknown, context: ExecutionContext) =>
  callerOf(context.switchToHttp().getRequest()),
);

/** The caller's `Principal`: its roles, limits and lineage. */
export const Who = createParamDecorator((_: unknown, context: ExecutionContext) =>
  principalOf(context.switchToHttp().getRequest()),
);

/** The files of a route that declares `upload`: at least one. */
export const Files = createParamDecorator(
  (_: unknown, context: ExecutionContext) => stateOf(context.switchToHttp().getRequest()).files,
);

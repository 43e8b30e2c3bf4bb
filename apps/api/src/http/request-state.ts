import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Principal } from '@gatehouse/domain/access';
import type { Actor } from '@gatehouse/domain/common';
import type { FastifyRequest } from 'fastify';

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
  beforeCommit?: Actor['beforeCommit'];
  files?: UploadedFile[];
  problemCode?: string;
}

const states = new WeakMap<FastifyRequest, RequestState>();

export function stateOf(request: FastifyRequest): RequestState {
  const state = states.get(request) ?? {};
  states.set(request, state);
  return state;
}

/** An `Actor`; on a route of the platform's administrator, an `Administrator`. */
export function callerOf(request: FastifyRequest): Omit<Actor, 'issuerId'> & { issuerId: string | null } {
  const { principal, beforeCommit } = stateOf(request);
  if (!principal) throw new Error('A public route has no caller.');
  return { issuerId: principal.issuerId, id: principal.id, name: principal.name, beforeCommit };
}

export const Caller = createParamDecorator((_: unknown, context: ExecutionContext) =>
  callerOf(context.switchToHttp().getRequest()),
);

/** The files of a route that declares `upload`: at least one. */
export const Files = createParamDecorator(
  (_: unknown, context: ExecutionContext) => stateOf(context.switchToHttp().getRequest()).files,
);

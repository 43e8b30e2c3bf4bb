import { type AnyRole, forbidden, mayCall, PLATFORM, type Principal } from '@gatehouse/domain/access';
import { notFound } from '@gatehouse/domain/common';
import type { FastifyRequest } from 'fastify';
import type { RouteOptions } from './route';

const LONGEST_SHOWN_SYMBOL = 64;

function refusal(held: readonly AnyRole[], allowed: readonly AnyRole[]): string {
  if (allowed.length === 0) return 'This route is closed.';
  if (held.includes(PLATFORM)) return "This route needs an issuer's key, and the administrator is no issuer.";
  if (allowed.every((role) => role === PLATFORM)) return "This route needs the platform administrator's key.";
  return `This route needs the role ${allowed.join(' or ')}, and the key has ${held.join(', ')}.`;
}

/** The one token that a request is about, if it is about nothing else. */
export function tokenOf({ params, query }: FastifyRequest, route: RouteOptions | undefined): string | undefined {
  if (route?.limited === 'closed') return undefined;
  const named: unknown =
    route?.limited === 'query' ? Reflect.get(query as object, 'token') : Reflect.get(params as object, 'symbol');
  return typeof named === 'string' ? named : undefined;
}

export function authorize(
  request: FastifyRequest,
  route: RouteOptions | undefined,
  allowed: readonly AnyRole[],
  { roles, token }: Principal,
): void {
  if (!mayCall(roles, allowed)) throw forbidden(refusal(roles, allowed));
  if (token === null || route?.limited === 'open') return;
  const named = tokenOf(request, route);
  if (named === undefined) throw forbidden(`The key is limited to the token ${token}, and this request is not.`);
  // The same answer as for a token that does not exist.
  if (named !== token) throw notFound('token', named.slice(0, LONGEST_SHOWN_SYMBOL));
}

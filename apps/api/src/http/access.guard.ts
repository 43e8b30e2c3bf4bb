import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { AccessQueries, type AnyRole, mayCall, PLATFORM } from '@gatehouse/domain/access';
import { DomainError } from '@gatehouse/domain/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { RateLimiter } from './rate-limiter';
import { stateOf } from './request-state';
import { routeOf } from './route';

function unauthenticated(message: string): DomainError {
  return new DomainError('unauthenticated', 'unauthenticated', message);
}

function presentedKey({ headers }: FastifyRequest): string {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const header = headers['x-api-key']?.toString();
  if (bearer && header && bearer !== header) throw unauthenticated('Authorization and X-API-Key hold different keys.');
  const secret = bearer ?? header;
  if (!secret) throw unauthenticated('Send a key, as "Authorization: Bearer KEY" or "X-API-Key: KEY".');
  return secret;
}

function refusal(held: readonly AnyRole[], allowed: readonly AnyRole[]): string {
  if (allowed.length === 0) return 'This route is closed.';
  if (held.includes(PLATFORM)) return "This route needs an issuer's key, and the administrator is no issuer.";
  if (allowed.every((role) => role === PLATFORM)) return "This route needs the platform administrator's key.";
  return `This route needs the role ${allowed.join(' or ')}, and the key has ${held.join(', ')}.`;
}

/** Runs before any of the body is read, so that a stranger cannot make the API hold an upload. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly access: AccessQueries,
    private readonly rateLimiter: RateLimiter,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const allowed = routeOf(context.getHandler())?.roles ?? [];
    if (allowed === 'public') return true;

    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const secret = presentedKey(reply.request);
    const principal = await this.access.authenticate(secret);
    if (!principal) throw unauthenticated('The key is unknown or has been revoked.');
    Object.assign(stateOf(reply.request), { principal, secret });
    void reply.headers({ 'cache-control': 'no-store', ...this.rateLimiter.admit(principal.id) });
    if (mayCall(principal.roles, allowed)) return true;
    throw new DomainError('forbidden', 'forbidden', refusal(principal.roles, allowed));
  }
}

import { Inject, Injectable } from '@nestjs/common';
import {
  AccessQueries,
  forbidden,
  ISSUER_HEADER,
  OidcProvider,
  type Principal,
  unauthenticated,
} from '@gatehouse/domain/access';
import { DomainError, inIpRanges } from '@gatehouse/domain/common';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import type { FastifyRequest } from 'fastify';
import { clientAddress } from './client-address';
import { RateLimiter } from './rate-limiter';

const WRONG_ADDRESS = 'address-not-allowed';

function presentedSecret({ headers }: FastifyRequest): string {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const header = headers['x-api-key']?.toString();
  if (bearer && header && bearer !== header) throw unauthenticated('Authorization and X-API-Key hold different keys.');
  const secret = bearer ?? header;
  if (!secret) throw unauthenticated('Send a key, as "Authorization: Bearer KEY" or "X-API-Key: KEY".');
  return secret;
}

@Injectable()
export class Authenticator {
  constructor(
    private readonly access: AccessQueries,
    private readonly oidc: OidcProvider,
    private readonly rateLimiter: RateLimiter,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async identify(request: FastifyRequest): Promise<{ principal: Principal; secret: string }> {
    const secret = presentedSecret(request);
    try {
      return { principal: await this.principalOf(request, secret), secret };
    } catch (error) {
      if (error instanceof DomainError && (error.kind === 'unauthenticated' || error.code === WRONG_ADDRESS)) {
        await this.rateLimiter.countFailure(clientAddress(request, this.settings.trustedProxies));
      }
      throw error;
    }
  }

  private async principalOf(request: FastifyRequest, secret: string): Promise<Principal> {
    const user = await this.oidc.verify(secret);
    if (user) return this.access.principalOfUser(user, request.headers[ISSUER_HEADER.toLowerCase()]?.toString());

    const key = await this.access.principalOfKey(secret);
    if (!key.cidrs) return key;
    const address = clientAddress(request, this.settings.trustedProxies);
    if (inIpRanges(address, key.cidrs)) return key;
    throw forbidden(`This key may not be used from ${address?.toString() ?? 'an unknown address'}.`, WRONG_ADDRESS);
  }
}

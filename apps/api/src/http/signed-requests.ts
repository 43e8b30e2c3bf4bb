import { createParamDecorator, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { DomainError } from '@gatehouse/domain/common';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import type { SignedRequest } from '@gatehouse/providers';
import type { FastifyRequest } from 'fastify';
import { MAX_JSON_BYTES, readBytes } from './body';
import { clientAddress } from './client-address';
import { validateInput } from './input';
import { RateLimiter } from './rate-limiter';
import type { Signing } from './route';

export type { SignedRequest };

const signedRequests = new WeakMap<FastifyRequest, SignedRequest>();

/** The untouched bytes and the headers of a route that declares `signed`. The handler verifies them before all else. */
export const Signed = createParamDecorator((_: unknown, context: ExecutionContext) =>
  signedRequests.get(context.switchToHttp().getRequest()),
);

/** Serves the routes that outside services call with a signature over the body, and no key. */
@Injectable()
export class SignedRequests {
  constructor(
    private readonly rateLimiter: RateLimiter,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async run(context: ExecutionContext, signing: Signing, handle: () => Promise<unknown>): Promise<unknown> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    request.body = {};
    validateInput(context, request);
    const bytes = await readBytes(request, signing.maxBytes ?? MAX_JSON_BYTES);
    signedRequests.set(request, { bytes, headers: request.headers });
    try {
      return await handle();
    } catch (error) {
      // A wrong signature is a wrong credential.
      if (error instanceof DomainError && error.kind === 'unauthenticated') {
        await this.rateLimiter.countFailure(clientAddress(request, this.settings.trustedProxies));
      }
      throw error;
    }
  }
}

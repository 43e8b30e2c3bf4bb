import { createParamDecorator, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { DomainError, type IpAddress } from '@gatehouse/domain/common';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import type { SignedRequest as SignedBytes } from '@gatehouse/providers';
import type { FastifyRequest } from 'fastify';
import { MAX_JSON_BYTES, readBytes } from './body';
import { clientAddress } from './client-address';
import { validateInput } from './input';
import { RateLimiter } from './rate-limiter';
import type { Signing } from './route';

/** `address` is the caller's, behind any trusted proxies. */
export type SignedRequest = SignedBytes & { address: IpAddress | undefined };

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
    const address = clientAddress(request, this.settings.trustedProxies);
    signedRequests.set(request, { bytes, headers: request.headers, address });
    try {
      return await handle();
    } catch (error) {
      // A wrong signature is a wrong credential, and so is a right one from the wrong place.
      if (error instanceof DomainError && (error.kind === 'unauthenticated' || error.code === 'address-not-allowed')) {
        await this.rateLimiter.countFailure(address);
      }
      throw error;
    }
  }
}

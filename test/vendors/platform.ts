import { randomBytes } from 'node:crypto';
import { ApiClient } from '../../apps/cli/src/api-client';
import { startOtherApi } from '../api/tokens/other-api';
import { Caller } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { sharedSandbox } from '../support/sandbox';

/** An issuer at an API process that may reach loopback. `elsewhere` is the same issuer at one that may not. */
export class VendorsIssuer extends Caller {
  constructor(
    private readonly url: string,
    readonly elsewhere: Issuer,
  ) {
    super();
  }

  get client() {
    return new ApiClient(this.url, this.elsewhere.apiKey);
  }
}

export async function startVendorsApi() {
  const sandbox = await sharedSandbox();
  const api = await startOtherApi(sandbox, {
    GATEHOUSE_SECRET_KEY: randomBytes(32).toString('hex'),
    GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32',
    GATEHOUSE_VENDOR_ATTEMPTS: '1',
    GATEHOUSE_VENDOR_BACKOFF_MS: '1',
    GATEHOUSE_VENDOR_BREAKER_FAILURES: '3',
  });
  return { ...api, sandbox, newIssuer: async () => new VendorsIssuer(api.url, await newIssuer()) };
}

export type VendorsApi = Awaited<ReturnType<typeof startVendorsApi>>;

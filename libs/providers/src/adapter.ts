import { z, type ZodType } from 'zod';
import { type CallPolicy, type ClientOptions, VendorClient } from './http/client';
import type { WireRequest } from './http/exchange';

/** An account at a vendor, as an issuer gives it. */
export interface Account {
  baseUrl: string;
  credentials: unknown;
  options: unknown;
}

export interface Connection<Vendor> {
  vendor: Vendor;
  client: VendorClient;
}

export interface Adapter<Vendor> {
  title: string;
  defaultUrl: string;
  /** The secrets. */
  credentials: z.ZodObject;
  /** The account's other settings, which may be shown. */
  options: z.ZodObject;
  connect(account: Account, policy: CallPolicy): Connection<Vendor>;
}

interface Definition<Vendor, Credentials, Options> extends Pick<ClientOptions, 'perSecond' | 'throttledMs'> {
  title: string;
  defaultUrl: string;
  credentials: z.ZodObject & ZodType<Credentials>;
  options: z.ZodObject & ZodType<Options>;
  authenticate(request: WireRequest, credentials: Credentials, options: Options): Record<string, string>;
  create(client: VendorClient, options: Options, credentials: Credentials): Vendor;
}

export function defineAdapter<Vendor, Credentials, Options>(
  definition: Definition<Vendor, Credentials, Options>,
): Adapter<Vendor> {
  const { title, defaultUrl, perSecond, throttledMs } = definition;
  return {
    title,
    defaultUrl,
    credentials: definition.credentials,
    options: definition.options,
    connect(account, policy): Connection<Vendor> {
      const credentials = (definition.credentials as ZodType<Credentials>).parse(account.credentials);
      const options = (definition.options as ZodType<Options>).parse(account.options);
      const client = new VendorClient({
        name: title,
        baseUrl: account.baseUrl,
        policy,
        perSecond,
        throttledMs,
        authenticate: (request) => definition.authenticate(request, credentials, options),
      });
      return { client, vendor: definition.create(client, options, credentials) };
    },
  };
}

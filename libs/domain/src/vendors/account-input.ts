import { isIP } from 'node:net';
import { InvalidValue } from '@gatehouse/modules';
import { ADAPTERS, hostOf, isPlainlyPrivate, kindOf, NOT_PUBLIC, type VendorName } from '@gatehouse/providers';
import type { ZodError } from 'zod';
import { type FieldFault, invalidInput, parseText } from '../common';
import { DEFAULT_WEIGHTS } from './account';

export const LONGEST_BASE_URL = 500;
const LONGEST_SHOWN_NAME = 64;
const MOST_FAULTS = 100;

export interface AccountInput {
  credentials?: object;
  options?: object;
  baseUrl?: string;
  enabled?: boolean;
  weight?: number;
}

type CheckedAccount = Required<Omit<AccountInput, 'weight'>> & { weight: number | null };

/** It is shown to auditors, so it has no place where a key could hide. */
export function parseBaseUrl(value: unknown): string {
  const text = parseText(value, LONGEST_BASE_URL);
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new InvalidValue('must be an https or http URL');
  if (url.username || url.password || url.search || url.hash) {
    throw new InvalidValue('must not hold a user, a password, a query or a fragment');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function faultsOf(parent: string, error: ZodError | undefined, known: object): FieldFault[] {
  const hint = Object.keys(known).join(', ') || 'none';
  return (error?.issues ?? []).flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({
          path: `${parent}.${key.slice(0, LONGEST_SHOWN_NAME)}`,
          message: `is not a known field; this vendor has ${hint}`,
        }))
      : [{ path: [parent, ...issue.path].join('.'), message: issue.message }],
  );
}

export function urlFaults(baseUrl: string, allowedRanges: string[]): FieldFault[] {
  const url = new URL(baseUrl);
  if (isPlainlyPrivate(url, allowedRanges)) return [{ path: 'baseUrl', message: NOT_PUBLIC }];
  // Keys and names cross the internet encrypted. Whether a host name is a private one shows only when it is called.
  const mayBePrivate = isIP(hostOf(url)) === 0 ? allowedRanges.length > 0 : isPlainlyPrivate(url, []);
  if (url.protocol === 'https:' || mayBePrivate) return [];
  return [{ path: 'baseUrl', message: 'must be an https URL, unless it leads to a private address that is allowed' }];
}

export function weightFaults(vendor: VendorName, weight: number | undefined): FieldFault[] {
  if (weight === undefined || kindOf(vendor) === 'wallets') return [];
  return [{ path: 'weight', message: 'is only for vendors that score wallets' }];
}

/** Checks an account against its vendor's adapter, and fills in the defaults. No fault repeats a value. */
export function checkAccount(vendor: VendorName, input: AccountInput, allowedRanges: string[]): CheckedAccount {
  const adapter = ADAPTERS[vendor];
  const { baseUrl = adapter.defaultUrl, enabled = true, weight = DEFAULT_WEIGHTS[vendor] ?? null } = input;
  const credentials = adapter.credentials.safeParse(input.credentials ?? {});
  const options = adapter.options.safeParse(input.options ?? {});
  const faults = [
    ...faultsOf('credentials', credentials.error, adapter.credentials.shape),
    ...faultsOf('options', options.error, adapter.options.shape),
    ...urlFaults(baseUrl, allowedRanges),
    ...weightFaults(vendor, input.weight),
  ];
  if (!credentials.success || !options.success || faults.length > 0) throw invalidInput(faults.slice(0, MOST_FAULTS));
  return { baseUrl, enabled, weight, credentials: credentials.data, options: options.data };
}

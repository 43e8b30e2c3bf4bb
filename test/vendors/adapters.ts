import { ADAPTERS, type CallPolicy, type Transfer } from '@gatehouse/providers';
import type { Json } from '../support/client';
import type { VendorServer } from './servers';

export const WALLET = '0x70997970C51812dc3A010C7d01b50e0d17dc79C8';

export const TRANSFER: Transfer = {
  chain: 'ethereum',
  hash: `0x${'ab'.repeat(32)}`,
  direction: 'received',
  from: WALLET,
  to: '0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC',
  asset: 'USDC',
  amount: '1000.5',
  at: new Date('2026-12-01T10:00:00Z'),
  account: 'account 7',
};

export const APPLICANT = {
  externalId: 'application/1',
  type: 'person',
  name: 'Zoë Maria Müller',
  birthDate: '1980-02-29',
  country: 'DE',
};

export const POLICY: CallPolicy = {
  allowedRanges: ['127.0.0.1/32'],
  timeoutMs: 30_000,
  attempts: 3,
  backoffMs: 1,
  longestWaitMs: 5000,
  breakerFailures: 100,
  breakerOpenMs: 60_000,
};

/** The adapter that talks to a server. */
export function adapterOf(server: VendorServer, policy: Partial<CallPolicy> = {}, account: object = {}): Json {
  return ADAPTERS[server.vendor].connect({ ...server.account, ...account }, { ...POLICY, ...policy }).vendor;
}

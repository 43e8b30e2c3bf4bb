// What Alpaca sends to an issuer. Unknown members are dropped, since Alpaca adds some without notice.
import { DECIMAL_PATTERN } from '@gatehouse/modules';
import { z } from 'zod';
import { identifier, label } from '../fields';
import { jsonOf } from '../http/answers';

export const ISSUANCE_REFUSALS = {
  wallet: 'Invalid Wallet: Wallet does not belong to client',
  token: 'Invalid Token: Token not available on the network',
  eligibility: 'Insufficient Eligibility: Client not eligible',
  payload: 'Failed Validation: Invalid data payload',
} as const;

export type IssuanceRefusal = keyof typeof ISSUANCE_REFUSALS;

/** Integrations of different ages have different names for the issuer's id of a client. */
export const CLIENT_ID_FIELDS = ['client_id', 'client_external_account_id'] as const;
export type ClientIdField = (typeof CLIENT_ID_FIELDS)[number];

export interface LinkRequest {
  email: string;
  account: string;
}

export interface IssuanceRequest {
  requestId: string;
  quantity: string;
  underlying: string;
  token: string;
  network: string;
  clientId: string;
  wallet: string;
}

export interface JournalReport {
  requestId: string;
  issuerRequestId: string;
  status: 'completed' | 'rejected';
  reason?: string;
}

const LONGEST_REASON = 500;

const LINK = z.object({
  email: z.string().max(254),
  account: label.nullish(),
  client_account_number: label.nullish(),
});

const ISSUANCE = z.object({
  tokenization_request_id: identifier,
  qty: z.string().max(128).regex(DECIMAL_PATTERN),
  underlying_symbol: label,
  token_symbol: label,
  network: label,
  client_id: label.nullish(),
  client_external_account_id: label.nullish(),
  wallet_address: label,
});

const JOURNAL = z.object({
  tokenization_request_id: identifier,
  issuer_request_id: identifier,
  status: z.enum(['completed', 'rejected']),
  // The news of a journal is not turned away for its reason.
  reason: z
    .string()
    .transform((text) => [...text].slice(0, LONGEST_REASON).join(''))
    .optional()
    .catch(undefined),
});

/** The value of a member that has two names. Undefined if it is missing, or if the two disagree. */
function underEitherName(...values: (string | null | undefined)[]): string | undefined {
  const [value, other] = new Set(values.filter((given) => typeof given === 'string'));
  return other === undefined ? value : undefined;
}

// Each reader gives undefined for a body that is not what its route takes.

export function readLinkRequest(bytes: Buffer): LinkRequest | undefined {
  const body = LINK.safeParse(jsonOf(bytes)).data;
  const account = underEitherName(body?.account, body?.client_account_number);
  return body && account !== undefined ? { email: body.email, account } : undefined;
}

export function readIssuanceRequest(bytes: Buffer): IssuanceRequest | undefined {
  const body = ISSUANCE.safeParse(jsonOf(bytes)).data;
  const clientId = underEitherName(body?.client_id, body?.client_external_account_id);
  if (!body || clientId === undefined) return undefined;
  return {
    requestId: body.tokenization_request_id,
    quantity: body.qty,
    underlying: body.underlying_symbol,
    token: body.token_symbol,
    network: body.network,
    clientId,
    wallet: body.wallet_address,
  };
}

export function readJournalReport(bytes: Buffer): JournalReport | undefined {
  const body = JOURNAL.safeParse(jsonOf(bytes)).data;
  if (!body) return undefined;
  const { tokenization_request_id: requestId, issuer_request_id: issuerRequestId, status, reason } = body;
  return { requestId, issuerRequestId, status, reason };
}

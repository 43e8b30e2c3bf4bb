import type { IssuanceRefusal, IssuanceRequest, JournalReport } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import { findById, FOLLOWED_COLUMNS, type FollowedRow, moveOn, type Transition } from '../follow-ups';

export const ENDED = ['refused', 'journal-rejected', 'completed', 'closed'] as const;
export const OPEN = ['awaiting-journal', 'journaled', 'minting', 'calling-back', 'held'] as const;
export const ISSUANCE_STATUSES = [...OPEN, ...ENDED] as const;
export type IssuanceStatus = (typeof ISSUANCE_STATUSES)[number];

/** The broker's request to mint for a client. */
export interface Issuance extends FollowedRow<IssuanceStatus> {
  request: IssuanceRequest;
  refusal: IssuanceRefusal | null;
  tokenId: string | null;
  investorId: string | null;
  ref: string | null;
  wallet: string | null;
  /** What the broker first said of moving the shares to the issuer. */
  journal: JournalReport['status'] | null;
  contradicted: boolean;
  /** Of the mint, once that is final. */
  transaction: string | null;
  calledBack: boolean;
  stuck: boolean;
}

export type IssuanceView = Omit<
  Issuance,
  'issuerId' | 'request' | 'refusal' | 'tokenId' | 'investorId' | 'wallet' | 'calledBack'
> &
  Pick<IssuanceRequest, 'token' | 'underlying' | 'network' | 'wallet'> & { brokerRequestId: string; amount: string };

/** The broker reports a journal within seconds, and the worker does not look at a row whose operation is open. */
export const ISSUANCE_IS_STUCK = `(stuck or status = 'held'
  or status in ('awaiting-journal', 'minting') and updated_at < now() - interval '1 hour')`;

export const ISSUANCE_COLUMNS = `${FOLLOWED_COLUMNS}, request, refusal, token_id as "tokenId",
  investor_id as "investorId", (select ref from investor where id = investor_id) as ref, wallet, journal, contradicted,
  transaction_hash as transaction, called_back as "calledBack", ${ISSUANCE_IS_STUCK} as stuck`;

export function findIssuance(manager: EntityManager, issuerId: string, id: string): Promise<Issuance> {
  const statement = `select ${ISSUANCE_COLUMNS} from broker_issuance where id = $1 and issuer_id = $2`;
  return findById(manager, 'issuance', statement, [id, issuerId]);
}

export function issuanceView(issuance: Issuance): IssuanceView {
  const { issuerId, request, refusal, tokenId, investorId, wallet, calledBack, ...shown } = issuance;
  const { requestId: brokerRequestId, token, underlying, network, quantity: amount } = request;
  return { ...shown, brokerRequestId, token, underlying, network, amount, wallet: wallet ?? request.wallet };
}

/** Moves an issuance on, with the audit entry `issuance.STATUS`. */
export async function moveIssuance(
  change: Change,
  { id, request }: Issuance,
  transition: Transition<IssuanceStatus>,
  details: object = {},
): Promise<void> {
  await moveOn(change.manager, 'broker_issuance', id, transition);
  const about = { brokerRequestId: request.requestId, token: request.token, amount: request.quantity };
  change.audit(`issuance.${transition.status}`, `issuance:${id}`, {
    ...about,
    cause: transition.cause?.code,
    ...details,
  });
}

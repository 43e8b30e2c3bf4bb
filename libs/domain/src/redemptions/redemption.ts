import { formatAmount } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Asset } from '../broker';
import type { Change } from '../changes';
import type { IssuerMove } from '../checks';
import { conflict, DomainError } from '../common';
import { findById, FOLLOWED_COLUMNS, type FollowedRow, moveOn, type Transition } from '../follow-ups';

export const REDEMPTION_STATUSES = [
  'awaiting-confirmation',
  'detected',
  'awaiting-broker',
  'confirmed',
  'burning',
  'burned',
  'held',
  'rejected',
  'returning',
  'returned',
  'closed',
] as const;
export type RedemptionStatus = (typeof REDEMPTION_STATUSES)[number];

/** Its tokens are in the redemption wallet, and no operation is moving them. */
export const AT_REST: RedemptionStatus[] = [
  'awaiting-confirmation',
  'detected',
  'awaiting-broker',
  'confirmed',
  'held',
  'rejected',
];

/** One transfer into a redemption wallet. Amounts are base units. */
export interface Redemption extends FollowedRow<RedemptionStatus> {
  tokenId: string;
  token: string;
  decimals: number;
  wallet: string;
  from: string;
  investorId: string | null;
  ref: string | null;
  senderBlocked: boolean;
  amount: string;
  dust: string;
  transaction: string;
  /** Null while a reorg has the transfer. */
  block: number | null;
  logIndex: number;
  /** The transfer is final in the ledger as it is now. */
  stands: boolean;
  /** Null where the issuer confirms. */
  asset: Omit<Asset, 'frozen'> | null;
  idempotencyKey: string;
  sentToBroker: boolean;
  brokerRequestId: string | null;
  confirmed: boolean;
  burnTransaction: string | null;
  returned: boolean;
  stuck: boolean;
}

type Hidden =
  | 'issuerId'
  | 'tokenId'
  | 'decimals'
  | 'investorId'
  | 'stands'
  | 'asset'
  | 'idempotencyKey'
  | 'sentToBroker'
  | 'confirmed'
  | 'returned';

export type RedemptionView = Omit<Redemption, Hidden> & {
  confirmedBy: 'issuer' | 'broker';
  burned: string;
  returned: string;
};

export const REDEMPTION_IS_STUCK = `(stuck or status = 'held' or block_number is null and status <> 'closed'
  or status in ('burning', 'returning') and updated_at < now() - interval '1 hour')`;

export const REDEMPTION_COLUMNS = `${FOLLOWED_COLUMNS}, token_id as "tokenId",
  (select symbol from token where id = token_id) as token, (select decimals from token where id = token_id) as decimals,
  (select wallet from redemption_wallet where id = wallet_id) as wallet, sender as "from", investor_id as "investorId",
  (select ref from investor where id = investor_id) as ref,
  exists (select from investor where id = investor_id and blocked) or exists (select from wallet
    where issuer_id = redemption.issuer_id and address = sender and (blocked or replaced_by is not null)) as "senderBlocked",
  amount, dust, transaction_hash as transaction, block_number::float8 as block, log_index as "logIndex",
  exists (select from redemption_wallet where id = wallet_id and scanned_block >= block_number) as stands, asset,
  idempotency_key as "idempotencyKey", sent_to_broker as "sentToBroker", broker_request_id as "brokerRequestId",
  confirmed, burn_transaction as "burnTransaction", returned, ${REDEMPTION_IS_STUCK} as stuck`;

/** Among all of the issuer's redemptions, or those of one token. */
export function findRedemption(
  manager: EntityManager,
  issuerId: string,
  id: string,
  tokenId?: string,
): Promise<Redemption> {
  return findById(
    manager,
    'redemption',
    `select ${REDEMPTION_COLUMNS} from redemption where id = $1 and issuer_id = $2 and token_id = coalesce($3, token_id)`,
    [id, issuerId, tokenId ?? null],
  );
}

/** What is paid out for, and then burned. */
export function redeemable({ amount, dust }: Redemption): bigint {
  return BigInt(amount) - BigInt(dust);
}

/** What lies in the redemption wallet once the burn has been made, or if there is none. */
export function unburned({ amount, dust, burnTransaction }: Redemption): bigint {
  return BigInt(burnTransaction === null ? amount : dust);
}

/** Ends a step's id. No task's number is so large. */
export const STEP_ENDINGS = { whole: 'f'.repeat(32), dust: 'd'.repeat(32) };

/** A burn and a return have one id, so the token runs only one of them, whatever a restored database has forgotten. */
export function stepOf({ id, burnTransaction }: Redemption): string {
  return `0x${id.replaceAll('-', '')}${burnTransaction === null ? STEP_ENDINGS.whole : STEP_ENDINGS.dust}`;
}

export function burnOf(redemption: Redemption): IssuerMove {
  return { kind: 'burn', from: redemption.wallet, amount: redeemable(redemption), stepId: stepOf(redemption) };
}

export function redemptionView(redemption: Redemption): RedemptionView {
  const { issuerId, tokenId, decimals, investorId, stands, asset, idempotencyKey, sentToBroker, confirmed, ...shown } =
    redemption;
  const show = (units: bigint | string): string => formatAmount(BigInt(units), decimals);
  return {
    ...shown,
    confirmedBy: asset ? 'broker' : 'issuer',
    amount: show(shown.amount),
    dust: show(shown.dust),
    burned: show(BigInt(shown.amount) - unburned(redemption)),
    returned: show(shown.returned ? unburned(redemption) : 0n),
  };
}

/** Nothing is paid, burned or sent back for a transfer that the chain may not have. */
export function requireStanding({ stands, block }: Redemption): void {
  if (block === null) throw conflict('transfer-gone', 'A reorg has taken the transfer away, and it has not come back.');
  if (!stands)
    throw new DomainError(
      'unavailable',
      'ledger-rebuilding',
      'The transfer is being looked for again, after a reorg or a reindex.',
    );
}

/** Moves a redemption on, with the audit entry `redemption.STATUS`. */
export async function moveRedemption(
  change: Change,
  { id, token, amount, decimals }: Redemption,
  transition: Transition<RedemptionStatus>,
  details: object = {},
): Promise<void> {
  await moveOn(change.manager, 'redemption', id, transition);
  const about = { token, amount: formatAmount(BigInt(amount), decimals), cause: transition.cause?.code };
  change.audit(`redemption.${transition.status}`, `redemption:${id}`, { ...about, ...details });
}

/** For a redemption whose burn this change has queued. */
export function markBurning(change: Change, redemption: Redemption): Promise<void> {
  const set = { confirmed: true, operation_id: change.operationId };
  return moveRedemption(change, redemption, { status: 'burning', due: true, set });
}

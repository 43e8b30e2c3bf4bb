import { distributorAbi } from '@gatehouse/chain';
import { formatAmount, formatTime } from '@gatehouse/modules';
import type { Failure } from '../operations';
import { approval, money, type WalletCall, walletCall } from '../payments';
import { type PaidIn, paidIn, wordOfId } from '../token-contracts';
import { type Distribution, heldBy, isFullyPaid } from './distribution';

export const DISTRIBUTION_STATUSES = [
  'scheduled',
  'opening',
  'awaiting-funding',
  'funded',
  'paying',
  'paid',
  'expired',
  'cancelling',
  'cancelled',
  'failed',
] as const;
export type DistributionStatus = (typeof DISTRIBUTION_STATUSES)[number];

/** What a registrar needs to know of it. It names no holder. */
export interface DistributionFacts extends PaidIn {
  id: string;
  /** Its symbol. */
  token: string;
  isin: string | null;
  amount: string;
  recordDate: string;
  paymentDate: string;
  expiresAt: string;
  /** Null until the shares are calculated. */
  recordBlock: number | null;
  totals: Totals | null;
}

export interface Totals {
  entitledSupply: string;
  net: string;
  tax: string;
  dust: string;
  paid: string;
  held: string;
  returned: string;
  payableShares: number;
  paidShares: number;
}

export interface DistributionView extends DistributionFacts {
  status: DistributionStatus;
  description: string | null;
  treasury: string;
  payout: Distribution['payout'];
  contract: string | null;
  merkleRoot: string | null;
  /** What the treasury has to send now, in this order. */
  transactions: WalletCall[];
  failure: Failure | null;
  lastOperationId: string | null;
  createdAt: Date;
}

export function statusOf(distribution: Distribution): DistributionStatus {
  const { steps, now, calculation, underWay } = distribution;
  if (distribution.failure) return 'failed';
  if (isFullyPaid(distribution)) return 'paid';
  if (steps.closed) return steps.closed.cancelled ? 'cancelled' : 'expired';
  if (distribution.cancelRequested && !steps.paying) return steps.opened || underWay ? 'cancelling' : 'cancelled';
  if (now >= distribution.expiresAt) return 'expired';
  if (steps.funded) return now >= distribution.paymentDate ? 'paying' : 'funded';
  if (steps.opened) return 'awaiting-funding';
  return calculation ? 'opening' : 'scheduled';
}

function totalsOf(distribution: Distribution): Totals | null {
  const { calculation, steps, asset, token } = distribution;
  if (!calculation) return null;
  const format = (units: bigint | string): string => formatAmount(BigInt(units), asset.decimals);
  return {
    entitledSupply: formatAmount(BigInt(calculation.entitledSupply), token.decimals),
    net: format(calculation.net),
    tax: format(calculation.tax),
    dust: format(calculation.dust),
    paid: format(BigInt(calculation.net) - BigInt(steps.paying?.held ?? calculation.net)),
    held: format(heldBy(distribution)),
    returned: format(steps.returned?.amount ?? 0n),
    payableShares: calculation.payableShares,
    paidShares: steps.paying?.paidShares ?? 0,
  };
}

export function factsOf(distribution: Distribution): DistributionFacts {
  const { id, token, asset } = distribution;
  return {
    id,
    token: token.symbol,
    isin: token.isin,
    amount: formatAmount(BigInt(distribution.amount), asset.decimals),
    ...paidIn(asset),
    recordDate: formatTime(distribution.recordDate),
    paymentDate: formatTime(distribution.paymentDate),
    expiresAt: formatTime(distribution.expiresAt),
    recordBlock: distribution.calculation?.recordBlock ?? null,
    totals: totalsOf(distribution),
  };
}

function treasuryCalls(distribution: Distribution): WalletCall[] {
  const { treasury: from, contract: to, asset, calculation, steps } = distribution;
  if (to === null || !calculation) return [];
  const id = wordOfId(distribution.id);
  if (statusOf(distribution) === 'awaiting-funding') {
    const purpose = `Fund the distribution with ${money(calculation.net, asset)}`;
    const data = distributorAbi.encodeFunctionData('fund', [id, calculation.root]);
    return [approval(from, asset, to, calculation.net), walletCall(from, to, data, purpose)];
  }
  const held = heldBy(distribution);
  if (!steps.closed || held === 0n) return [];
  const purpose = `Withdraw ${money(held, asset)}, which could not be returned`;
  return [walletCall(from, to, distributorAbi.encodeFunctionData('withdraw', [id, from]), purpose)];
}

export function distributionView(distribution: Distribution): DistributionView {
  const { description, treasury, payout, contract, failure, createdAt } = distribution;
  return {
    ...factsOf(distribution),
    status: statusOf(distribution),
    description,
    treasury,
    payout,
    contract,
    merkleRoot: distribution.calculation?.root ?? null,
    transactions: treasuryCalls(distribution),
    failure,
    lastOperationId: distribution.operationId,
    createdAt,
  };
}

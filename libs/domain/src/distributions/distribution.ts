import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';
import type { Failure } from '../operations';
import type { PaymentAsset } from '../payments';
import { contractSql, UNDER_WAY } from '../token-contracts';
import type { TokenRef } from '../tokens';
import type { TaxRates } from './apportionment';
import { DISTRIBUTOR, type Steps } from './distributor';

export const PAYOUTS = ['push', 'claim'] as const;

export interface Adjustments {
  /** Investors' numbers. */
  excludedInvestors: string[];
  excludedWallets: string[];
  taxRates: TaxRates;
}

/** Amounts are base units. */
export interface Calculation {
  recordBlock: number;
  root: string;
  entitledSupply: string;
  net: string;
  tax: string;
  dust: string;
  shares: number;
  payableShares: number;
}

/** A row of `distribution`, with what the ledger says of it. Times are Unix seconds. */
export interface Distribution {
  id: string;
  position: string;
  token: TokenRef & { isin: string | null };
  description: string | null;
  amount: string;
  asset: PaymentAsset;
  treasury: string;
  recordDate: number;
  paymentDate: number;
  expiresAt: number;
  payout: (typeof PAYOUTS)[number];
  createdAt: Date;
  calculation: Calculation | null;
  failure: Failure | null;
  cancelRequested: boolean;
  refusalsAfter: number;
  contract: string | null;
  steps: Steps;
  operationId: string | null;
  /** Its last operation has not ended. */
  underWay: boolean;
  /** The network's time. */
  now: number;
}

export type Calculated = Distribution & { calculation: Calculation };

export const DISTRIBUTION_TABLES = `distribution
  join token on token.id = distribution.token_id
  left join distribution_calculation on distribution_id = distribution.id
  left join network on network.name = token.network
  left join operation on operation.id = distribution.operation_id
  cross join lateral (
    select coalesce(jsonb_object_agg(value ->> 'step', value), '{}') as steps,
      coalesce(max((value ->> 'block')::bigint), 0) as last_block
    from chain_fact where scope = token.id and kind = 'distribution.step' and subject = distribution.id::text) ledger`;

const COLUMNS = `distribution.id, distribution.position,
  json_build_object('id', token.id, 'number', token.number, 'issuerId', token.issuer_id, 'registryId', token.registry_id,
    'network', token.network, 'symbol', token.symbol, 'decimals', token.decimals, 'standard', token.standard,
    'isin', token.isin) as token,
  distribution.description, distribution.amount, payment_token as asset, treasury, record_date::float8 as "recordDate",
  payment_date::float8 as "paymentDate", distribution.expires_at::float8 as "expiresAt", payout,
  distribution.created_at as "createdAt", calculation, distribution.failure, cancel_requested as "cancelRequested",
  refusals_after::float8 as "refusalsAfter", ${contractSql(DISTRIBUTOR, 'token.id')} as contract, steps,
  operation_id as "operationId", ${UNDER_WAY} as "underWay", network.indexed_time as now`;

/** `rest` follows `where`, and `more` adds columns. */
export async function readDistributions<Row extends Distribution = Distribution>(
  manager: EntityManager,
  rest: string,
  values: unknown[],
  more: string[] = [],
): Promise<Row[]> {
  const statement = `select ${[COLUMNS, ...more].join(', ')} from ${DISTRIBUTION_TABLES} where ${rest}`;
  return (await sql<Row>(manager, statement, values)).map((row) => ({ ...row, now: networkNow(row.now) }));
}

export async function findDistribution(manager: EntityManager, tokenId: string, id: string): Promise<Distribution> {
  const [found] = await readDistributions(manager, 'distribution.id = $2 and token.id = $1', [
    tokenId,
    isUUID(id) ? id : null,
  ]);
  if (!found) throw notFound('distribution', id);
  return found;
}

/** They are as long as a request may be, so they are read only where they are needed. */
export async function readAdjustments(manager: EntityManager, id: string): Promise<Adjustments> {
  const [row] = await sql<{ adjustments: Adjustments }>(manager, 'select adjustments from distribution where id = $1', [
    id,
  ]);
  if (!row) throw notFound('distribution', id);
  return row.adjustments;
}

export function requireCalculated(distribution: Distribution): Calculated {
  const { calculation, failure, cancelRequested } = distribution;
  if (calculation) return { ...distribution, calculation };
  const waiting = cancelRequested ? 'It was cancelled first.' : 'They are calculated once the record block is final.';
  throw conflict('not-calculated', `The distribution has no shares. ${failure?.message ?? waiting}`);
}

/** What the contract holds for it. */
export function heldBy({ calculation, steps }: Distribution): bigint {
  return !calculation || !steps.funded || steps.returned ? 0n : BigInt(steps.paying?.held ?? calculation.net);
}

export function isFullyPaid({ steps }: Distribution): boolean {
  return steps.paying?.held === '0';
}

/** Whether the contract would pay a share now. */
export function isPaying(distribution: Distribution): boolean {
  const { steps, now, paymentDate, expiresAt } = distribution;
  return heldBy(distribution) > 0n && !steps.closed && now >= paymentDate && now < expiresAt;
}

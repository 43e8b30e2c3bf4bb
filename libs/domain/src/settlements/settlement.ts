import { type SettlementTerms, settlerAbi } from '@gatehouse/chain';
import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';
import type { Failure } from '../operations';
import type { PaymentAsset } from '../payments';
import { contractSql, UNDER_WAY } from '../token-contracts';
import { findToken, type TokenRef } from '../tokens';
import { type Outcome, SETTLER } from './settler';

export const PARTIES = ['seller', 'buyer'] as const;
export type Party = (typeof PARTIES)[number];

export const SETTLEMENT_STATUSES = [
  'awaiting-signatures',
  'signed',
  'executing',
  'settled',
  'cancelling',
  'cancelled',
  'expired',
] as const;
export type SettlementStatus = (typeof SETTLEMENT_STATUSES)[number];

/** A row of `settlement`, with what the ledger says of it. */
export interface Settlement {
  id: string;
  position: string;
  token: Pick<TokenRef, 'id' | 'issuerId' | 'network' | 'symbol' | 'decimals'> & { isin: string | null };
  description: string | null;
  terms: SettlementTerms;
  termsHash: string;
  asset: PaymentAsset;
  signatures: Partial<Record<Party, string>>;
  cancelRequested: boolean;
  createdAt: Date;
  contract: string | null;
  outcome: Outcome | null;
  operationId: string | null;
  /** Of its last operation. */
  underWay: boolean;
  failure: Failure | null;
  /** The network's time. */
  now: number;
}

export type Deployed = Settlement & { contract: string };

export interface SettlementName {
  symbol: string;
  id: string;
}

/** `rest` follows `where`. It may name `token`, `network`, `operation` and `outcome`. */
export async function readSettlements(manager: EntityManager, rest: string, values: unknown[]): Promise<Settlement[]> {
  const rows = await sql<Settlement>(
    manager,
    `select settlement.id, settlement.position,
       json_build_object('id', token.id, 'issuerId', token.issuer_id, 'network', token.network, 'symbol', token.symbol,
         'decimals', token.decimals, 'isin', token.isin) as token,
       settlement.description, terms, terms_hash as "termsHash", payment_token as asset, signatures,
       cancel_requested as "cancelRequested", settlement.created_at as "createdAt",
       ${contractSql(SETTLER, 'token.id')} as contract, outcome.value as outcome,
       operation_id as "operationId", ${UNDER_WAY} as "underWay", operation.failure, network.indexed_time as now
     from settlement
     join token on token.id = settlement.token_id
     left join network on network.name = token.network
     left join operation on operation.id = settlement.operation_id
     left join lateral (select value from chain_fact
       where scope = token.id and kind = 'settlement.outcome' and subject = terms_hash offset 0) outcome on true
     where ${rest}`,
    values,
  );
  return rows.map((row) => ({ ...row, now: networkNow(row.now) }));
}

export async function settlementById(manager: EntityManager, tokenId: string, id: string): Promise<Settlement> {
  const [found] = await readSettlements(manager, 'settlement.id = $2 and token.id = $1', [
    tokenId,
    isUUID(id) ? id : null,
  ]);
  if (!found) throw notFound('settlement', id);
  return found;
}

export async function findSettlement(
  manager: EntityManager,
  issuerId: string,
  name: SettlementName,
): Promise<Settlement> {
  return settlementById(manager, (await findToken(manager, issuerId, name.symbol)).id, name.id);
}

export function statusOf({ outcome, cancelRequested, underWay, now, terms, signatures }: Settlement): SettlementStatus {
  if (outcome) return outcome.cancelledBy === null ? 'settled' : 'cancelled';
  if (underWay) return cancelRequested ? 'cancelling' : 'executing';
  if (now >= Number(terms.expiresAt)) return 'expired';
  if (cancelRequested) return 'cancelling';
  return PARTIES.every((party) => signatures[party] !== undefined) ? 'signed' : 'awaiting-signatures';
}

/** Throws unless it can still be signed and executed. */
export function requireOpen(settlement: Settlement): void {
  const status = statusOf(settlement);
  if (status === 'executing') {
    throw conflict('settlement-under-way', `The operation ${settlement.operationId} is executing the settlement.`);
  }
  if (status !== 'signed' && status !== 'awaiting-signatures') {
    throw conflict('settlement-ended', `It is too late: the settlement's status is ${status}.`);
  }
}

export function requireContract(settlement: Settlement): Deployed {
  const { contract, token } = settlement;
  if (contract !== null) return { ...settlement, contract };
  throw conflict(
    'settler-not-deployed',
    `The settlement contract of ${token.symbol} is not deployed yet. Try again shortly.`,
  );
}

/** The token that is delivered. */
export function securityOf({ terms, token }: Settlement): PaymentAsset {
  return { address: terms.token, symbol: token.symbol, decimals: token.decimals };
}

export function settleCall({ contract, terms, signatures }: Deployed): { to: string; data: string } {
  const { seller = '0x', buyer = '0x' } = signatures;
  return { to: contract, data: settlerAbi.encodeFunctionData('settle', [terms, seller, buyer]) };
}

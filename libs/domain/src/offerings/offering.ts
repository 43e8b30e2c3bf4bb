import { type OfferingTerms, type TokenRole, tokenRoleId } from '@gatehouse/chain';
import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import { notFound } from '../common';
import { sql } from '../database';
import { findToken, type TokenRef } from '../tokens';
import type { TreasuryFact } from './facts';

export const OFFERING_KINDS = ['capped', 'tiered', 'feed'] as const;
export type OfferingKind = (typeof OFFERING_KINDS)[number];

interface Work {
  tokenId: string;
  offeringId: string;
}

declare module '../operations' {
  interface FeaturePayloads {
    'offering.open': Work;
    /** Subject: the investor whose `canBuyFromOffering` has changed. */
    'offering.bar': Work;
    'offering.pause': Work;
    'offering.unpause': Work;
    'offering.close': Work;
    'offering.name-treasury': Work & { treasury: string };
    /** A null amount is all that the contract holds by then. */
    'offering.withdraw': Work & { amount: string | null };
  }
}

/** How a request names an offering. */
export interface OfferingName {
  symbol: string;
  id: string;
}

/** An offering as it is wanted, with what the ledger says of its contract. */
export interface Offering {
  id: string;
  number: string;
  token: Pick<TokenRef, 'id' | 'issuerId' | 'registryId' | 'network' | 'symbol' | 'decimals'> & {
    address: string | null;
  };
  name: string | null;
  kind: OfferingKind;
  terms: OfferingTerms;
  paymentSymbol: string | null;
  address: string | null;
  paused: boolean;
  closedAt: Date | null;
  createdAt: Date;
  pausedOnChain: boolean;
  closedOnChain: boolean;
  /** Null while the treasury of its terms has never been in question. */
  treasuryOnChain: TreasuryFact | null;
  indexedTime: string | null;
}

/** The `from` and `where` of the facts that the row `offering` has of one kind. */
export function factsSql(kind: string): string {
  return `chain_fact where scope = offering.token_id and chain_fact.kind = '${kind}' and subject = offering.address`;
}

export const OFFERING_COLUMNS = `offering.id, offering.number, offering.name, offering.kind, terms, offering.address,
  payment_symbol as "paymentSymbol", offering.paused, closed_at as "closedAt", offering.created_at as "createdAt",
  json_build_object('id', token.id, 'issuerId', issuer_id, 'registryId', registry_id, 'network', token.network,
    'symbol', symbol, 'decimals', decimals, 'address', token.address) as token,
  exists (select from ${factsSql('offering.paused')}) as "pausedOnChain",
  exists (select from ${factsSql('offering.closed')}) as "closedOnChain",
  (select value from ${factsSql('offering.treasury')}) as "treasuryOnChain",
  (select indexed_time from network where network.name = token.network) as "indexedTime"`;

export const OFFERINGS = 'offering join token on token.id = offering.token_id';

export function selectOfferings(manager: EntityManager, condition: string, values: unknown[]): Promise<Offering[]> {
  return sql<Offering>(manager, `select ${OFFERING_COLUMNS} from ${OFFERINGS} where ${condition}`, values);
}

export async function findOffering(manager: EntityManager, issuerId: string, name: OfferingName): Promise<Offering> {
  const token = await findToken(manager, issuerId, name.symbol);
  const id = isUUID(name.id) ? name.id : null;
  const [offering] = await selectOfferings(manager, 'offering.id = $1 and token.id = $2', [id, token.id]);
  if (!offering) throw notFound('offering', name.id);
  return offering;
}

export async function offeringById(manager: EntityManager, id: string): Promise<Offering> {
  const [offering] = await selectOfferings(manager, 'offering.id = $1', [id]);
  if (!offering) throw new Error(`The offering ${id} does not exist.`);
  return offering;
}

export function isClosed({ closedAt, closedOnChain }: Offering): boolean {
  return closedAt !== null || closedOnChain;
}

/** The roles that its contract needs. The right to sell comes last, so nobody buys what cannot yet be redeemed. */
export function rolesOf({ kind, token: { address } }: Offering): string[] {
  const names: TokenRole[] = kind === 'feed' ? ['BURNER_ROLE', 'MINTER_ROLE'] : ['MINTER_ROLE'];
  return address === null ? [] : names.map((name) => tokenRoleId(name, address));
}

/** What all of an offering's tasks have. */
export function workOn({ id, token }: Pick<Offering, 'id'> & { token: { id: string } }): Work & { subject: string } {
  return { tokenId: token.id, offeringId: id, subject: id };
}

/** The action, subject and details of an audit entry about an offering. */
export function entryOn({ id, token }: Offering, action: string, details: object = {}): [string, string, object] {
  return [action, `offering:${id}`, { id, token: token.symbol, ...details }];
}

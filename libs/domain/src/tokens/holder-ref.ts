import type { EntityManager } from 'typeorm';
import { notFound } from '../common';
import { sql } from '../database';
import { findToken, type TokenRef } from './token-ref';

/** An investor in one token, as a request names them. They need not hold any of it. */
export interface HolderName {
  symbol: string;
  ref: string;
}

export interface HolderRef {
  token: TokenRef;
  ref: string;
  investorId: string;
}

export async function findHolder(manager: EntityManager, issuerId: string, name: HolderName): Promise<HolderRef> {
  const { symbol, ref } = name;
  const token = await findToken(manager, issuerId, symbol);
  const [investor] = await sql<{ id: string }>(manager, 'select id from investor where issuer_id = $1 and ref = $2', [
    issuerId,
    ref,
  ]);
  if (!investor) throw notFound('investor', ref);
  return { token, ref, investorId: investor.id };
}

/** What a bulk write did with one of its entries. */
export type WriteOutcome = 'created' | 'updated' | 'unchanged';

import type { EntityManager } from 'typeorm';
import { notFound } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';
import { Token } from './token.entity';

export const MAX_DECIMALS = 18;

/** What never changes about a token. */
export type TokenRef = Pick<
  Token,
  'id' | 'number' | 'issuerId' | 'registryId' | 'network' | 'symbol' | 'decimals' | 'standard'
>;

const select = {
  id: true,
  number: true,
  issuerId: true,
  registryId: true,
  network: true,
  symbol: true,
  decimals: true,
  standard: true,
};

export async function findToken(manager: EntityManager, issuerId: string, symbol: string): Promise<TokenRef> {
  const token = await manager.findOne(Token, { select, where: { issuerId, symbol } });
  if (!token) throw notFound('token', symbol);
  return token;
}

export function tokenById(manager: EntityManager, id: string): Promise<TokenRef> {
  return manager.findOneOrFail(Token, { select, where: { id } });
}

/** The time on the token's network, in Unix seconds. */
export async function tokenNow(manager: EntityManager, token: TokenRef): Promise<number> {
  const [network] = await sql<{ time: string }>(manager, 'select indexed_time as time from network where name = $1', [
    token.network,
  ]);
  return networkNow(network?.time ?? null);
}

/** How the audit log names a token. */
export function tokenSubject({ symbol }: Pick<TokenRef, 'symbol'>): string {
  return `token:${symbol}`;
}

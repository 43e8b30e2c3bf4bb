import type { DataSource, EntityManager } from 'typeorm';
import { conflict, DomainError } from '../common';
import { inSnapshot, sql } from '../database';
import { readStandingBasis } from '../standing';
import { findToken, type TokenRef } from '../tokens';

export interface PayableToken extends TokenRef {
  /** Of the ERC-20 that holders have, also where the worker writes to an adapter. */
  address: string;
  isin: string | null;
}

/** A token that has holders whom the ledger knows, and a registry on chain. `flow` names what needs them. */
export async function payableToken(
  manager: EntityManager,
  issuerId: string,
  symbol: string,
  flow: string,
): Promise<PayableToken> {
  const token = await findToken(manager, issuerId, symbol);
  const [row] = await sql<Pick<PayableToken, 'address' | 'isin'> & { hasLedger: boolean; deployed: boolean }>(
    manager,
    `select coalesce(attached_address, token.address) as address, isin, standard is null or from_block is not null as "hasLedger",
       token.address is not null and registry.address is not null as deployed
     from token join registry on registry.id = registry_id where token.id = $1`,
    [token.id],
  );
  if (!row?.hasLedger) {
    const message = `${symbol} cannot have ${flow}, because its contract is no token: it has no balances and no transfers.`;
    throw new DomainError('refused', 'control-not-supported', message);
  }
  if (!row.deployed)
    throw conflict('token-not-deployed', `The contracts of ${symbol} are not deployed yet. Try again shortly.`);
  return { ...token, address: row.address, isin: row.isin };
}

/** Reads one moment of a token. A ledger that is not whole would show what is paid as unpaid, so it gives a 503. */
export function readWithLedger<Answer>(
  dataSource: DataSource,
  issuerId: string,
  symbol: string,
  read: (manager: EntityManager, token: TokenRef) => Promise<Answer>,
): Promise<Answer> {
  return inSnapshot(dataSource, async (manager) => {
    const token = await findToken(manager, issuerId, symbol);
    await readStandingBasis(manager, token);
    return read(manager, token);
  });
}

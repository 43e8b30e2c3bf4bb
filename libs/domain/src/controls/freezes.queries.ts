import { Injectable } from '@nestjs/common';
import { ADDRESS_PATTERN, formatAmount } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { factsSql, findToken, lastOpenTaskSql, openTasksSql, type TokenRef } from '../tokens';

export interface FreezeView {
  wallet: string;
  /** Null for a wallet of nobody. */
  ref: string | null;
  amount: string;
  balance: string;
  /** The amount is accepted, and the ledger does not show it yet. */
  pending: boolean;
}

/** A wallet's frozen amount as text, in a statement that has the row `token`: the last one accepted, else the indexed. */
export function frozenSql(wallet: string): string {
  return `coalesce(${lastOpenTaskSql('freeze', wallet)}->>'amount',
    (select fact.value #>> '{}' from ${factsSql('frozen', wallet)}), '0')`;
}

/** `wallets` is a query, with `token` in scope, whose column `address` names the wallets to read. */
async function readFreezes(
  manager: EntityManager,
  token: TokenRef,
  wallets: string,
  values: unknown[],
): Promise<FreezeView[]> {
  const rows = await sql<FreezeView>(
    manager,
    `select chosen.address as wallet,
       (select ref from wallet join investor on investor.id = wallet.investor_id
        where wallet.issuer_id = token.issuer_id and wallet.address = chosen.address) as ref,
       ${frozenSql('chosen.address')} as amount,
       coalesce((select amount from balance where token_id = token.id and wallet = chosen.address), 0) as balance,
       exists (select from ${openTasksSql('freeze', 'chosen.address')}) as pending
     from token, lateral (${wallets}) chosen where token.id = $1 order by chosen.address`,
    [token.id, ...values],
  );
  const format = (units: string): string => formatAmount(BigInt(units), token.decimals);
  return rows.map((row) => ({ ...row, amount: format(row.amount), balance: format(row.balance) }));
}

export async function readFreeze(manager: EntityManager, token: TokenRef, wallet: string): Promise<FreezeView> {
  const [view] = await readFreezes(manager, token, 'select $2::text as address', [wallet]);
  if (!view) throw new Error(`The token ${token.id} has gone.`);
  return view;
}

@Injectable()
export class FreezeQueries {
  constructor(private readonly dataSource: DataSource) {}

  async get(issuerId: string, symbol: string, wallet: string): Promise<FreezeView> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    return readFreeze(this.dataSource.manager, token, wallet);
  }

  async list(issuerId: string, symbol: string, page: PageRequest): Promise<Page<FreezeView>> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    const wallets = `
      select address from (
        select fact.subject as address from ${factsSql('frozen')}
        union select task.subject from ${openTasksSql('freeze')}) known
      where address > $2 and ${frozenSql('known.address')} <> '0' order by address limit $3`;
    return readPage<FreezeView>(page, { shape: ADDRESS_PATTERN, of: ({ wallet }) => wallet }, (after, count) =>
      readFreezes(this.dataSource.manager, token, wallets, [after ?? '', count]),
    );
  }
}

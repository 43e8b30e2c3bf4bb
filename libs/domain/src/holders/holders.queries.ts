import { Injectable } from '@nestjs/common';
import { formatAmount } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { findHolder, findToken, type HolderName, type TokenRef } from '../tokens';
import { type HolderDetailView, readHolderDetail } from './holder-detail';

/** An investor, or a wallet of nobody. */
export type HolderView = { ref: string; balance: string } | { ref: null; wallet: string; balance: string };

/** Up to this many funded wallets, a page is cut from all of them; beyond, it is quicker to walk the investors. */
const FEW_WALLETS = 2000;

/** Investors come first, by ref, and then wallets of nobody, by address. */
export const HOLDER_KEY = {
  shape: /^[iw][^\0]+$/u,
  of: (holder: HolderView): string => (holder.ref === null ? `w${holder.wallet}` : `i${holder.ref}`),
};

const FROM_BALANCES = `
  select ref, sum(amount) as balance from (
    select amount, (
      select ref from wallet join investor on investor.id = wallet.investor_id
      where wallet.issuer_id = $2 and wallet.address = balance.wallet) as ref
    from balance where token_id = $1 offset 0) held
  where ref > $3 group by ref order by ref limit $4`;

const FROM_INVESTORS = `
  select ref, held.balance from investor, lateral (
    select sum((select amount from balance where token_id = $1 and balance.wallet = wallet.address)) as balance
    from wallet where wallet.investor_id = investor.id offset 0) held
  where issuer_id = $2 and ref > $3 and held.balance > 0 order by ref limit $4`;

const WALLETS_OF_NOBODY = `
  select null as ref, balance.wallet, amount as balance from balance
  where token_id = $1 and balance.wallet > $3 and not exists (
    select from wallet where issuer_id = $2 and address > $3 and address = balance.wallet and investor_id is not null)
  order by balance.wallet limit $4`;

async function readHolders(
  manager: EntityManager,
  token: TokenRef,
  after: string,
  count: number,
): Promise<HolderView[]> {
  const read = (statement: string, key: string, limit: number): Promise<HolderView[]> =>
    sql<HolderView>(manager, statement, [token.id, token.issuerId, key, limit]);
  if (after.startsWith('w')) return read(WALLETS_OF_NOBODY, after.slice(1), count);

  const [many] = await sql<object>(manager, 'select 1 from balance where token_id = $1 offset $2 limit 1', [
    token.id,
    FEW_WALLETS,
  ]);
  const investors = await read(many ? FROM_INVESTORS : FROM_BALANCES, after.slice(1), count);
  if (investors.length === count) return investors;
  return [...investors, ...(await read(WALLETS_OF_NOBODY, '', count - investors.length))];
}

@Injectable()
export class HolderQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, name: HolderName): Promise<HolderDetailView> {
    return inSnapshot(this.dataSource, async (manager) =>
      readHolderDetail(manager, await findHolder(manager, issuerId, name)),
    );
  }

  list(issuerId: string, symbol: string, page: PageRequest): Promise<Page<HolderView>> {
    return inSnapshot(this.dataSource, async (manager) => {
      const token = await findToken(manager, issuerId, symbol);
      return readPage<HolderView>(page, HOLDER_KEY, async (after, count) => {
        const holders = await readHolders(manager, token, after ?? '', count);
        return holders.map((holder) => ({ ...holder, balance: formatAmount(BigInt(holder.balance), token.decimals) }));
      });
    });
  }
}

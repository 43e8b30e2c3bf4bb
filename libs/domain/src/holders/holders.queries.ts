import { Injectable } from '@nestjs/common';
import { formatAmount } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { findHolder, findToken, type HolderName, type TokenRef } from '../tokens';
import { type HolderDetailView, readHolderDetail } from './holder-detail';

/** An investor, or a wallet of nobody. */
export type HolderView = { ref: string; balance: string } | { ref: null; wallet: string; balance: string };

/** How many investors are walked at first, or how many funded wallets are read instead. Each retry multiplies it. */
const FIRST_EFFORT = 2000;
const EFFORT_GROWTH = 4;

/** Investors come first, by ref, and then wallets of nobody, by address. */
export const HOLDER_KEY = {
  shape: /^[iw][^\0]+$/u,
  of: (holder: HolderView): string => (holder.ref === null ? `w${holder.wallet}` : `i${holder.ref}`),
};

const FROM_BALANCES = `
  select key, sum(amount) as balance from (
    select amount, coalesce('i' || (
      select (select ref from investor where id = investor_id) from wallet
      where issuer_id = $2 and address = balance.wallet), 'w' || balance.wallet) collate "C" as key
    from balance where token_id = $1 offset 0) held
  where key > $3 group by key order by key limit $4`;

/** Looks at no more than $5 investors. */
const FROM_INVESTORS = `
  select 'i' || ref as key, held.balance
  from (select id, ref from investor where issuer_id = $2 and ref > $3 order by ref limit $5) investor, lateral (
    select sum((select amount from balance where token_id = $1 and balance.wallet = wallet.address)) as balance
    from wallet where wallet.investor_id = investor.id offset 0) held
  where held.balance > 0 order by ref limit $4`;

const WALLETS_OF_NOBODY = `
  select 'w' || balance.wallet as key, amount as balance from balance
  where token_id = $1 and balance.wallet > $3 and not exists (
    select from wallet where issuer_id = $2 and address > $3 and address = balance.wallet and investor_id is not null)
  order by balance.wallet limit $4`;

interface HolderRow {
  key: string;
  balance: string;
}

/**
 * A page is cut from all of the token's balances, or found by walking the issuer's investors. Which is shorter is not
 * known ahead, so both are tried with the same growing effort.
 */
async function readHolders(
  manager: EntityManager,
  token: TokenRef,
  after: string,
  count: number,
): Promise<HolderRow[]> {
  const read = (statement: string, ...values: unknown[]): Promise<HolderRow[]> =>
    sql<HolderRow>(manager, statement, [token.id, token.issuerId, ...values]);
  const exceeds = async (rows: string, values: unknown[], size: number): Promise<boolean> =>
    (await sql(manager, `select from ${rows} offset ${size} limit 1`, values)).length > 0;
  const name = after.slice(1);

  for (let effort = FIRST_EFFORT; await exceeds('balance where token_id = $1', [token.id], effort);) {
    if (after.startsWith('w')) return read(WALLETS_OF_NOBODY, name, count);
    const investors = await read(FROM_INVESTORS, name, count, effort);
    if (investors.length === count) return investors;
    if (!(await exceeds('investor where issuer_id = $1 and ref > $2', [token.issuerId, name], effort))) {
      return [...investors, ...(await read(WALLETS_OF_NOBODY, '', count - investors.length))];
    }
    effort *= EFFORT_GROWTH;
  }
  return read(FROM_BALANCES, after, count);
}

function holderView({ key, balance: units }: HolderRow, decimals: number): HolderView {
  const [name, balance] = [key.slice(1), formatAmount(BigInt(units), decimals)];
  return key.startsWith('w') ? { ref: null, wallet: name, balance } : { ref: name, balance };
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
        return holders.map((holder) => holderView(holder, token.decimals));
      });
    });
  }
}

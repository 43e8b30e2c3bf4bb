import { formatAmount } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { HolderView } from '../holders';
import type { TokenRef } from '../tokens';
import { endOfSql, type PastMoment, upToSql } from './moment';

/**
 * The wallets that held a token at a moment, each with the investor whose it was then: `wallet`, `amount` and
 * `investor_id`. $1 is the issuer's id, $2 the token's, $3 the time, and $4 the block or null.
 */
export const PAST_REGISTER = `
  select held.wallet, held.amount, coalesce(
    (select investor_id from wallet where issuer_id = $1 and address = held.wallet and since < ${endOfSql('$3')}),
    (select investor_id from wallet_history where issuer_id = $1 and address = held.wallet
       and since < ${endOfSql('$3')} and until >= ${endOfSql('$3')} limit 1)) as investor_id
  from (
    select leg.wallet, sum(leg.amount) as amount
    from transfer, lateral (values (receiver, transfer.amount::numeric), (sender, -transfer.amount)) as leg (wallet, amount)
    where token_id = $2 and ${upToSql('$3', '$4')} and leg.wallet is not null
    group by leg.wallet having sum(leg.amount) > 0) held`;

export async function readPastHolders(
  manager: EntityManager,
  token: TokenRef,
  { at, block }: PastMoment,
  after: string,
  count: number,
): Promise<HolderView[]> {
  const rows = await sql<{ key: string; balance: string }>(
    manager,
    `select key, sum(amount) as balance from (
       select coalesce('i' || (select ref from investor where id = past.investor_id), 'w' || wallet) collate "C" as key, amount
       from (${PAST_REGISTER}) past offset 0) keyed
     where key > $5 group by key order by key limit $6`,
    [token.issuerId, token.id, at, block, after, count],
  );
  return rows.map(({ key, balance: units }) => {
    const balance = formatAmount(BigInt(units), token.decimals);
    return key.startsWith('i') ? { ref: key.slice(1), balance } : { ref: null, wallet: key.slice(1), balance };
  });
}

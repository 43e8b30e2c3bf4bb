import { type Claim, type Holder, investorState } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { readInPages } from '../database';
import { openTasksSql, type TokenRef } from '../tokens';

export interface KeyedHolder extends Holder {
  /** `i` and the ref, or `w` and the address of a wallet of nobody. Holders come in its byte order. */
  key: string;
  investorId: string | null;
}

interface WalletRow {
  key: string;
  address: string;
  amount: string;
  blocked: boolean;
  investorId: string | null;
  country: string | null;
  accredited: boolean;
  lists: string[];
  kycLevel: number;
  kycExpiresAt: number | null;
  claims: Claim[] | null;
}

const FUNDED_WALLETS = 'select wallet, amount from balance where token_id = $1';

/** As in a check, a block that was made by hand on chain counts until its lifting is accepted. */
const walletsSql = (balances: string): string => `
  select coalesce('i' || investor.ref, 'w' || balance.wallet) collate "C" as key, balance.wallet as address, amount,
    coalesce(wallet.blocked or wallet.replaced_by is not null or investor.blocked, false) or balance.wallet in (
      select fact.subject from token, chain_fact fact
      where token.id = $1 and fact.scope = token.registry_id and fact.kind = 'record' and fact.value @> '{"blocked": true}'
        and not exists (select from ${openTasksSql('unblock', 'fact.subject')})) as blocked,
    investor.id as "investorId", country, accredited, lists, kyc_level as "kycLevel",
    floor(extract(epoch from kyc_expires_at))::float8 as "kycExpiresAt",
    (select json_agg(json_build_object(
       'topic', (select name from claim_label where number = claim.topic),
       'attester', (select name from claim_label where number = claim.attester),
       'expiresAt', floor(extract(epoch from claim.expires_at))))
     from claim where claim.investor_id = investor.id and (claim.token_id is null or claim.token_id = $1)) as claims
  from (${balances}) balance
  left join lateral (select * from wallet where issuer_id = $2 and address = balance.wallet offset 0) wallet on true
  left join lateral (select * from investor where id = wallet.investor_id offset 0) investor on true
  order by 1, 2`;

function holderOf({
  key,
  investorId,
  country,
  accredited,
  lists,
  kycLevel,
  kycExpiresAt,
  claims,
}: WalletRow): KeyedHolder {
  const facts = { country, accredited, lists, kycLevel, kycExpiresAt, claims: claims ?? [] };
  return { key, investorId, investor: investorState(investorId ? { ref: key.slice(1), facts } : {}), wallets: [] };
}

/**
 * All holders of a token, a page at a time, with wanted facts and indexed balances. `manager` must be in a transaction.
 * Lockups, dates, frozen amounts and rules' state are not loaded.
 * `balances` selects the wallets and their amounts, with the token's id as $1.
 */
export async function* readHolderPages(
  manager: EntityManager,
  token: TokenRef,
  balances = FUNDED_WALLETS,
): AsyncGenerator<KeyedHolder[]> {
  // A holder's wallets may straddle two pages, so the last one is held back until the next begins.
  let last: KeyedHolder | undefined;
  for await (const rows of readInPages<WalletRow>(manager, walletsSql(balances), [token.id, token.issuerId])) {
    const page: KeyedHolder[] = [];
    for (const row of rows) {
      if (last?.key !== row.key) {
        if (last) page.push(last);
        last = holderOf(row);
      }
      const balance = BigInt(row.amount);
      last.investor.holding += balance;
      last.wallets.push({ address: row.address, blocked: row.blocked, balance, frozen: 0n, investor: last.investor });
    }
    if (page.length > 0) yield page;
  }
  if (last) yield [last];
}

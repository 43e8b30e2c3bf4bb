import { formatAmount, formatTime, lockedByAll } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { frozenSql } from '../controls';
import { sql } from '../database';
import { lockupsOf } from '../lockups';
import { lotsOfInvestor } from '../lots';
import { type HolderRef, tokenNow } from '../tokens';
import { type HolderTerms, NO_TERMS, readHolderTerms } from './holder-terms';

export interface HolderTermsView {
  canSendAfter: string | null;
  canReceiveAfter: string | null;
  canBuyFromOffering: boolean;
}

export interface HolderDetailView extends HolderTermsView {
  ref: string;
  balance: string;
  frozen: string;
  /** What the lockups still lock, which may be more than the balance. */
  locked: string;
  wallets: { address: string; balance: string; frozen: string; lost: boolean }[];
  lots: { release: string; amount: string }[];
}

export function termsView({ canSendAfter, canReceiveAfter, canBuyFromOffering }: HolderTerms): HolderTermsView {
  return {
    canSendAfter: canSendAfter === null ? null : formatTime(canSendAfter),
    canReceiveAfter: canReceiveAfter === null ? null : formatTime(canReceiveAfter),
    canBuyFromOffering,
  };
}

export async function termsOfHolder(manager: EntityManager, { token, investorId }: HolderRef): Promise<HolderTerms> {
  return (await readHolderTerms(manager, token, [investorId])).get(investorId) ?? NO_TERMS;
}

export async function readHolderDetail(manager: EntityManager, holder: HolderRef): Promise<HolderDetailView> {
  const { token, ref, investorId } = holder;
  const total = (amounts: (bigint | string)[]): string =>
    formatAmount(
      amounts.reduce<bigint>((sum, amount) => sum + BigInt(amount), 0n),
      token.decimals,
    );
  const wallets = await sql<HolderDetailView['wallets'][number]>(
    manager,
    `select wallet.address, coalesce(balance.amount, 0) as balance, ${frozenSql('wallet.address')} as frozen,
       wallet.replaced_by is not null as lost
     from token join wallet on wallet.investor_id = $2
     left join balance on balance.token_id = token.id and balance.wallet = wallet.address
     where token.id = $1 order by lost, wallet.position`,
    [token.id, investorId],
  );
  const now = await tokenNow(manager, token);
  const lockups = await lockupsOf(manager, holder);
  const lots = await lotsOfInvestor(manager, token, investorId);
  return {
    ref,
    balance: total(wallets.map(({ balance }) => balance)),
    frozen: total(wallets.map(({ frozen }) => frozen)),
    locked: total([lockedByAll(lockups, now)]),
    ...termsView(await termsOfHolder(manager, holder)),
    wallets: wallets.map((wallet) => ({ ...wallet, balance: total([wallet.balance]), frozen: total([wallet.frozen]) })),
    lots: lots.map(({ release, amount }) => ({ release: formatTime(release), amount: total([amount]) })),
  };
}

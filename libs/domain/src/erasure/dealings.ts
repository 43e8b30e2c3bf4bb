import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { mayMentionSql, type Mentions } from './mentions';

interface Unfinished {
  code: 'work-under-way';
  message: string;
}

export function namesPayer(payer: object | null, mentions: Mentions): boolean {
  return mentions.names(Object.values(payer ?? {}), 'note');
}

/** An erasure clears every payer that names the investor, and without its payer nobody could refund a payment. */
export async function undecidedPayments(
  manager: EntityManager,
  issuerId: string,
  mentions: Mentions,
): Promise<Unfinished[]> {
  const candidates = await sql<{ id: string; payer: object }>(
    manager,
    `select id, payer from bank_payment
     where issuer_id = $1 and status in ('received', 'queued', 'minting') and ${mayMentionSql('payer::text', '$2')}`,
    [issuerId, mentions.fragments],
  );
  return candidates
    .filter(({ payer }) => namesPayer(payer, mentions))
    .map(({ id }) => ({
      code: 'work-under-way',
      message: `The payment ${id} names the investor, and is not finished.`,
    }));
}

/** The investor's orders, issuances and redemptions in which money, shares or tokens are still owed. */
export function unfinishedDealings(manager: EntityManager, investorId: string): Promise<Unfinished[]> {
  return sql(
    manager,
    `select 'work-under-way' as code, format('The %s %s is not finished.', noun, id) as message from (
       select 'payment' as noun, payment.id from bank_order join bank_payment payment on order_id = bank_order.id
         where investor_id = $1 and status in ('queued', 'minting')
       union all select 'issuance', id from broker_issuance
         where investor_id = $1 and status not in ('refused', 'journal-rejected', 'completed', 'closed')
       union all select 'redemption', id from redemption
         where investor_id = $1 and status not in ('burned', 'returned', 'closed')) unfinished
     limit 100`,
    [investorId],
  );
}

const WORDLESS_CAUSE = `cause = jsonb_build_object('code', cause -> 'code', 'message', 'Erased.')`;

/** Sums and wallets stay, as the books and the chain have them. Payers, the email, the broker account and the words of refusals, which tell of its facts, go. */
export async function eraseDealings(manager: EntityManager, investorId: string): Promise<void> {
  await sql(
    manager,
    `with clients as (delete from broker_client where investor_id = $1),
     issuances as (update broker_issuance set ${WORDLESS_CAUSE} where investor_id = $1 and cause is not null),
     redemptions as (update redemption set ${WORDLESS_CAUSE} where investor_id = $1 and cause is not null),
     orders as (update bank_order set cancelled_at = now()
       where investor_id = $1 and cancelled_at is null and expires_at > now()
         and not exists (select from bank_payment where order_id = bank_order.id and status = 'minted'))
     update bank_payment set payer = null where order_id in (select id from bank_order where investor_id = $1)`,
    [investorId],
  );
}

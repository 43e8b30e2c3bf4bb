import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/** The investor's orders, issuances and redemptions in which money, shares or tokens are still owed. */
export function unfinishedDealings(
  manager: EntityManager,
  investorId: string,
): Promise<{ code: 'work-under-way'; message: string }[]> {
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

/** Sums and wallets stay, as the books and the chain have them. Payers, the email and the broker account go. */
export async function eraseDealings(manager: EntityManager, investorId: string): Promise<void> {
  await sql(
    manager,
    `with clients as (delete from broker_client where investor_id = $1),
     orders as (update bank_order set cancelled_at = now()
       where investor_id = $1 and cancelled_at is null and expires_at > now()
         and not exists (select from bank_payment where order_id = bank_order.id and status = 'minted'))
     update bank_payment set payer = null where order_id in (select id from bank_order where investor_id = $1)`,
    [investorId],
  );
}

import type { Change } from '../changes';
import { sql } from '../database';
import type { ListSettings } from '../settings';
import { qualifiedName, type StoredList } from './list';

/** SQL: whether `listed.address` is linked to an investor of the issuer $1, or holds one of its tokens. */
export const IS_KNOWN_WALLET = `(
  (select investor_id is not null from wallet where issuer_id = $1 and address = listed.address) is true
  or (select true from token join balance on token_id = token.id
      where issuer_id = $1 and balance.wallet = listed.address and amount > 0 limit 1) is true)`;

/**
 * Blocks the wallets that a list has gained since this was last done for the issuer. Strangers' wallets are blocked
 * too, since a policy of outside SBTs admits wallets of nobody, and so that a listed wallet is never free for a moment
 * after it is linked. The cost follows the list, and not the size of the register.
 */
export async function blockListedWallets(
  change: Change,
  list: StoredList,
  { blockAhead }: ListSettings,
): Promise<void> {
  const { manager, issuerId } = change;
  const blocked = await sql<{ address: string; entryId: string }>(
    manager,
    `with listed as (
       select address, min(entry_id) as entry_id from screening_list_wallet
       where list_id = $2
         and since > coalesce((select blocked_version from rescreening where issuer_id = $1 and list_id = $2), 0)
       group by address),
     due as (
       select address, entry_id, ${IS_KNOWN_WALLET} as known, count(*) over () as total from listed),
     done as (
       insert into rescreening (issuer_id, list_id, blocked_version) values ($1, $2, $3)
       on conflict (issuer_id, list_id) do update set blocked_version = greatest(rescreening.blocked_version, $3)),
     stopped as (
       insert into wallet (issuer_id, address, blocked) select $1, address, true from due where known or total <= $4
       on conflict (issuer_id, address) do update set blocked = true where not wallet.blocked
       returning address)
     select address, entry_id as "entryId" from due where address in (select address from stopped)
     order by known desc, address`,
    [issuerId, list.id, list.version, blockAhead],
  );
  const name = qualifiedName(list);
  for (const { address, entryId } of blocked) {
    const details = { reason: `On the list ${name}`, list: name, listVersion: list.version, entryId };
    change.audit('wallet.blocked', `wallet:${address}`, details);
  }
  await change.enqueue(blocked.map(({ address }) => ({ kind: 'block', wallet: address })));
}

/** SQL that is true while a token's ledger is being read from logs, or is known to be wrong. `token` is its alias. */
export function rebuildingSql(token: string): string {
  return `(${token}.unread_from is not null or ${token}.ledger_fault is not null or exists (select from watched_contract
    where scope in (${token}.id, ${token}.registry_id) and backfill_from is not null))`;
}

/** SQL that is true of a `chain_task` that a token waits for. Anchors, and who controls its registry, are no part of that. */
export const OPEN_TASK = `status in ('pending', 'submitted') and kind <> 'anchor'
  and (token_id is not null or owner_call is null and payload -> 'aside' is null)`;

/** SQL that is true of a `chain_task` or a `drift` that concerns a token, on any network that it depends on. */
export function concernsSql(token: string): string {
  return `registry_id = any(${token}.registry_id || ${token}.further_registries)
    and (token_id is null or token_id = ${token}.id)`;
}

/** SQL that is true when the chain, as indexed, holds all that was accepted for a token and nothing else. */
export function inSyncSql(token: string): string {
  const concernsToken = concernsSql(token);
  return `(${token}.address is not null and not ${token}.unjudged
    and not exists (select from chain_task where ${concernsToken} and ${OPEN_TASK})
    and not exists (select from drift where ${concernsToken} and resolved_at is null)
    and not exists (select from network where name = ${token}.network and halted is not null)
    and not exists (select from registry further join network on network.name = further.network
      where further.id = any(${token}.further_registries) and halted is not null)
    and not ${rebuildingSql(token)})`;
}

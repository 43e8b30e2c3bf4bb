import { quote } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { walletsWithLots } from '../lots';

/** The message reads on from the wallet's address. */
export interface WalletConflict {
  code: string;
  message: string;
}

interface Holding {
  wallet: string;
  symbol: string;
}

const OPEN_TASKS = `registry join chain_task task
  on task.registry_id = registry.id and registry.issuer_id = $1 and task.status in ('pending', 'submitted')`;

/** Mints under way that will make a lot. */
function walletsAwaitingLots(manager: EntityManager, issuerId: string, addresses: string[]): Promise<Holding[]> {
  return sql<Holding>(
    manager,
    `with locking as materialized (
       select token.id, token.registry_id, token.symbol from token
       join policy_activation activation on activation.id = token.activation_id
       join policy on policy.token_id = token.id and policy.version = activation.version
       where token.issuer_id = $1 and policy.body::jsonb @> '{"rules": [{"module": "holding-period"}]}')
     select task.subject as wallet, locking.symbol from locking join chain_task task
       on task.registry_id = locking.registry_id and task.token_id = locking.id
     where task.kind = 'mint' and task.status in ('pending', 'submitted') and task.subject = any($2)`,
    [issuerId, addresses],
  );
}

export function walletTaken(ref: string): WalletConflict {
  return { code: 'wallet-taken', message: `belongs to the investor ${quote(ref)}` };
}

/** Why these wallets cannot be given to an investor who does not have them yet. */
export async function linkConflicts(
  manager: EntityManager,
  issuerId: string,
  addresses: string[],
): Promise<Map<string, WalletConflict>> {
  const conflicts = new Map<string, WalletConflict>();
  if (addresses.length === 0) return conflicts;
  const locked = [
    ...(await walletsWithLots(manager, issuerId, addresses)),
    ...(await walletsAwaitingLots(manager, issuerId, addresses)),
  ];
  for (const { wallet, symbol } of locked) {
    const message = `has tokens of ${symbol} in their holding period, and can be linked once they are released`;
    conflicts.set(wallet, { code: 'wallet-has-lots', message });
  }
  const taken = await sql<{ address: string; ref: string }>(
    manager,
    `select address, (select ref from investor where id = investor_id) from wallet
     where issuer_id = $1 and address = any($2) and investor_id is not null`,
    [issuerId, addresses],
  );
  for (const { address, ref } of taken) conflicts.set(address, walletTaken(ref));
  return conflicts;
}

/** Why these wallets cannot be unlinked: they hold tokens, or a mint, a forced transfer or a recovery is bringing some. */
export async function unlinkConflicts(
  manager: EntityManager,
  issuerId: string,
  addresses: string[],
): Promise<Map<string, WalletConflict>> {
  if (addresses.length === 0) return new Map();
  const rows = await sql<{ wallet: string; message: string }>(
    manager,
    `select lost.replaced_by as wallet, 'replaces a lost wallet, and the recovery may still be under way' as message
       from ${OPEN_TASKS} join wallet lost on task.kind = 'investor' and task.subject = lost.investor_id::text
       where lost.issuer_id = $1 and lost.replaced_by = any($2)
     union all
     select task.payload->>'to', 'is about to receive tokens, so it cannot be unlinked' from ${OPEN_TASKS}
       where task.kind in ('mint', 'forced') and task.payload->>'to' = any($2)
     union all
     select wallet, 'holds tokens of ' || symbol || ', so it cannot be unlinked'
       from token join balance on token_id = token.id where issuer_id = $1 and wallet = any($2) and amount > 0`,
    [issuerId, addresses],
  );
  return new Map(rows.map(({ wallet, message }) => [wallet, { code: 'wallet-holds-tokens', message }]));
}

// When a token's stored violations have to be derived again.

import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { rebuildingSql } from '../sync';
import type { Mark } from './history';

/** Outside contracts change without a sign. A reader asks them afresh for up to this many holders. */
const FEW_HOLDERS = 1000;
const OUTSIDE_ANSWERS_LAST = `interval '5 minutes'`;
/** A reorg can change the middle of a ledger and leave its end as it was. */
const ANY_SCAN_LASTS = `interval '1 hour'`;
/** The worker rests this many times as long as a token's last scan took. */
const REST_FACTOR = 20;

/** Entries about investors and wallets are written under the issuer's lock, so they commit in the order of their ids. */
const LAST_AUDIT_ID = `coalesce((
  select id from audit_entry
  where issuer_id = token.issuer_id and id > scan.audit_id and (subject like 'investor:%' or subject like 'wallet:%')
  order by id desc limit 1), scan.audit_id)`;

/** A block that was made by hand on chain shows as drift. */
const INPUTS = `concat_ws(' ', token.activation_id, ${LAST_AUDIT_ID},
  (select transaction_hash || log_index from transfer where token_id = token.id order by block_number desc, log_index desc limit 1),
  (select count(*) || '/' || max(id) from drift where registry_id = token.registry_id and resolved_at is null))`;

const IS_STALE = `(scan.inputs is distinct from ${INPUTS}
  or coalesce(scan.valid_until <= greatest(extract(epoch from now()), network.indexed_time), false)
  or scan.ended_at < now() - case when scan.asked_outside then ${OUTSIDE_ANSWERS_LAST} else ${ANY_SCAN_LASTS} end)`;

const SCANS = `violation_scan scan join token on token.id = scan.token_id left join network on network.name = token.network`;

export interface ScanState {
  mark: Mark;
  stale: boolean;
  inputs: string;
  auditId: string;
}

export type Asker = 'reader' | 'worker';

/** Locks the token's scan. A reader waits for one that is under way; the worker leaves it, and gets nothing. */
export async function lockScan(manager: EntityManager, tokenId: string, asker: Asker): Promise<ScanState | undefined> {
  const [state] = await sql<ScanState>(
    manager,
    `select json_build_object(
         'auditId', audit_id::text, 'block', block::text, 'activationId', scan.activation_id::text, 'at', at) as mark,
       ${IS_STALE} or ($2 and asked_outside and holders <= ${FEW_HOLDERS}) as stale,
       ${INPUTS} as inputs, ${LAST_AUDIT_ID} as "auditId"
     from ${SCANS} where token.id = $1 for no key update of scan ${asker === 'worker' ? 'skip locked' : ''}`,
    [tokenId, asker === 'reader'],
  );
  return state;
}

export async function ensureScans(manager: EntityManager, tokenId: string | null): Promise<void> {
  await sql(
    manager,
    `insert into violation_scan (token_id) select id from token
     where ($1::uuid is null or id = $1) and not exists (select from violation_scan where token_id = id)
     order by id on conflict do nothing`,
    [tokenId],
  );
}

export async function tokensToScan(manager: EntityManager): Promise<string[]> {
  const rows = await sql<{ id: string }>(
    manager,
    `select token.id from ${SCANS}
     where (violations > 0 or exists (select from balance where token_id = token.id))
       and ended_at <= now() - took * ${REST_FACTOR} and network.halted is null and not ${rebuildingSql('token')} and ${IS_STALE}
     order by ended_at`,
  );
  return rows.map(({ id }) => id);
}

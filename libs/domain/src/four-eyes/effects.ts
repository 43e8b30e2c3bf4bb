import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { AuditRecord } from '../audit';
import { sql } from '../database';
import type { GuardedAction } from './rules';

/** `settings` and `control` would be ways around all the others, so they always need approval. */
export type EffectKind = GuardedAction | 'settings' | 'control';

/** Something that a change does, and that may need a second person. */
export interface Effect {
  kind: EffectKind;
  record: AuditRecord;
}

/** Every change is audited, so its audit entries say what it does, whichever route or file it came by. */
const KIND_OF_ACTION: Partial<Record<string, EffectKind>> = {
  'policy.activated': 'activation',
  'policy.scheduled': 'activation',
  // Each changes whom a checker admits, as an activation does.
  'mirror.added': 'activation',
  'mirror.removed': 'activation',
  'mirror.released': 'activation',
  'mint.requested': 'mint',
  'burn.requested': 'burn',
  'forced-transfer.requested': 'forced-transfer',
  'distribution.created': 'distribution',
  'distribution.cancel-requested': 'distribution',
  'settlement.requested': 'settlement',
  'wallet.recovered': 'recovery',
  'investor.unblocked': 'unblock',
  'wallet.unblocked': 'unblock',
  'token.unpaused': 'unpause',
  'offering.created': 'offering',
  'offering.mints-authorised': 'mint',
  'offering.withdrawal-requested': 'offering',
  'offering.unpaused': 'unpause',
  'case.signed-off': 'senior-review',
  // Investors pay into these addresses, and the period is the time there is to catch a wrong one.
  'deposit-batch.added': 'deposit-batch',
  'challenge-period.shortened': 'deposit-batch',
  'four-eyes.weakened': 'settings',
  'screening.weakened': 'settings',
  'list.removed': 'settings',
  'list.override-allowed': 'settings',
  'list.max-age-raised': 'settings',
  // A new group is a new supply of second persons.
  'groups.widened': 'settings',
  // It is all that keeps one person from erasing an investor's entries.
  'retention.shortened': 'settings',
  // Whoever owns the contracts, or has a role in them, needs no API.
  'ownership.offered': 'control',
  'role.granted': 'control',
  // All of an offering's money goes there.
  'offering.treasury-named': 'control',
};

/** Accepting these from the chain makes them trusted. */
const CONTROL_DRIFT = ['role', 'manager'];

/** Any change of a vendor that is asked can silence it: a wrong key does, and so does another's weight. */
const VENDOR_CHANGES = ['vendor.configured', 'vendor.changed', 'vendor.removed'];

/** An approval to lift one stop must not lift a later one. */
const STOP_LIFTED_BY: Partial<Record<string, string>> = {
  'investor.unblocked': 'investor.blocked',
  'wallet.unblocked': 'wallet.blocked',
  'token.unpaused': 'token.paused',
  'offering.unpaused': 'offering.paused',
};

export function detailOf({ details }: AuditRecord, name: string): string {
  return String(Reflect.get(details, name));
}

function kindOf(record: AuditRecord): EffectKind | undefined {
  const { action } = record;
  if (VENDOR_CHANGES.includes(action)) return detailOf(record, 'inUse') === 'true' ? 'settings' : undefined;
  const takesControl = action === 'drift.accepted' && CONTROL_DRIFT.includes(detailOf(record, 'kind'));
  return takesControl ? 'control' : KIND_OF_ACTION[action];
}

export function effectsOf(records: readonly AuditRecord[]): Effect[] {
  return records.flatMap((record) => {
    const kind = kindOf(record);
    return kind ? [{ kind, record }] : [];
  });
}

/** The same for two runs of a request exactly if they do the same. An `id` is made anew by each run, and left out. */
export async function fingerprintOf(manager: EntityManager, issuerId: string, effects: Effect[]): Promise<string> {
  const hash = createHash('sha256');
  for (const { record } of effects) {
    const { action, subject, details } = record;
    hash.update(JSON.stringify([action, subject, { ...details, id: undefined }]));
    const stop = STOP_LIFTED_BY[action];
    if (stop === undefined) continue;
    const latest = await sql(
      manager,
      'select max(id) from audit_entry where issuer_id = $1 and subject = $2 and action = $3',
      [issuerId, subject, stop],
    );
    hash.update(JSON.stringify(latest));
  }
  return hash.digest('hex');
}

import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import type { NetworkSession } from '../networks';
import { type OpenDrift, readOpenDrift, resolveDrift } from './drift-store';
import { examine, type Finding, groupBy } from './examine';
import type { Examiners, Site } from './finding';

const DRIFT_PER_REVIEW = 500;

type Handling = 'repairing' | 'reported' | 'awaiting-decision';

/** Looks at a page of open drift again: closes what is right now, and queues repairs. Returns where to go on. */
export async function reviewDrift(
  { manager, network, operator }: NetworkSession,
  after: string,
  ofFeatures: Examiners,
): Promise<string> {
  const page = await readOpenDrift(manager, network.name, after, DRIFT_PER_REVIEW);
  for (const open of groupBy(page, ({ registryId }) => registryId).values()) {
    await manager.transaction(async (transaction) => {
      const site: Site = { manager: transaction, issuerId: open[0].issuerId, registryId: open[0].registryId, operator };
      const findings = await examine(
        site,
        open.filter(({ decided }) => !decided),
        ofFeatures,
      );
      const remaining = new Set(findings.map(({ suspect }) => suspect));
      await resolveDrift(
        site,
        open.filter((drift) => !remaining.has(drift)),
      );
      await publish(site, findings);
      await repair(
        site,
        findings.filter((finding) => handlingOf(finding) === 'repairing' && !finding.suspect.resting),
      );
    });
  }
  return page.length < DRIFT_PER_REVIEW ? '0' : (page.at(-1)?.id ?? '0');
}

function handlingOf({ suspect, repair: work }: Finding<OpenDrift>): Handling {
  if (work.length === 0) return 'awaiting-decision';
  if (suspect.repairAsked) return 'repairing';
  // After a restore it is the chain that is newer, so a repair could undo a revocation.
  if (suspect.lostWrite) return 'awaiting-decision';
  return suspect.reportOnly ? 'reported' : 'repairing';
}

async function publish({ manager }: Site, findings: Finding<OpenDrift>[]): Promise<void> {
  const rows = findings.map((finding) => ({
    id: finding.suspect.id,
    handling: handlingOf(finding),
    repairable: finding.repair.length > 0,
    wanted: finding.wanted,
    actual: finding.actual,
    message: finding.suspect.lostWrite ? null : finding.message,
  }));
  await sql(
    manager,
    `update drift set handling = seen.handling, repairable = seen.repairable, wanted = seen.wanted, actual = seen.actual,
       message = coalesce(seen.message, drift.message)
     from jsonb_to_recordset($1) as seen(id bigint, handling text, repairable boolean, wanted jsonb, actual jsonb, message text)
     where drift.id = seen.id
       and (drift.handling, drift.wanted, drift.actual) is distinct from (seen.handling, seen.wanted, seen.actual)`,
    [JSON.stringify(rows)],
  );
}

async function repair({ manager, issuerId, registryId }: Site, findings: Finding<OpenDrift>[]): Promise<void> {
  if (findings.length === 0) return;
  const ids = findings.map(({ suspect }) => suspect.id);
  const change = new Change(manager, workerActor(issuerId));
  for (const { suspect } of findings) {
    change.audit('drift.repair-queued', `drift:${suspect.id}`, { kind: suspect.kind, subject: suspect.subject });
  }
  await change.enqueue(
    findings.flatMap((finding) => finding.repair),
    registryId,
  );
  const operation = await change.finish();
  await sql(
    manager,
    'update drift set operation_id = $2, repairs = repairs + 1, repair_asked = false where id = any($1)',
    [ids, operation?.id],
  );
}

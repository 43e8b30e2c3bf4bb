import type { Change } from '../changes';
import { unboundWarning } from '../tokens';
import type { ImportJob } from './import-job';

/** Lockups, holder dates and approvals bind only while the token's policy has their module. */
export async function warnIfUnbound(job: ImportJob, change: Change, module: string): Promise<void> {
  for (const { message } of await unboundWarning(change.manager, job.token, module)) job.warn(null, null, message);
}

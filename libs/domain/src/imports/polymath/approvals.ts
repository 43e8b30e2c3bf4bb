import { type Sheet, time } from '@gatehouse/files';
import { aboveZero, address, REASON, required, units } from '../columns';
import type { Apply, ImportJob } from '../import-job';
import { applyApprovals } from '../kinds/approvals';

const PAIR = { from: required(address), to: required(address) };

export async function readApprovals(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const terms = { allowance: required(aboveZero(units(job.token))), expiresAt: required(time), reason: REASON };
  const rows = await job.read({ ...PAIR, ...terms }, sheet);
  job.warn(
    null,
    null,
    "an approval in Polymath waived the whitelist and both holder dates. Here the `waiver` mode of `manual-approval` waives only the receiver's eligibility, " +
      'draws on the allowance only when it was needed, and ends at its expiry and not a second later',
  );
  return (change) => applyApprovals(job, change, rows);
}

export async function readRevokedApprovals(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const rows = (await job.read(PAIR, sheet)).map((pair) => ({ ...pair, allowance: 0n, expiresAt: 0 }));
  return (change) => applyApprovals(job, change, rows);
}

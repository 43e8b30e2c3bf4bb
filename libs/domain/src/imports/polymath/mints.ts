import type { Sheet } from '@gatehouse/files';
import { aboveZero, address, required, units } from '../columns';
import type { Apply, ImportJob } from '../import-job';
import { applyMints } from '../kinds/mints';

export async function readMultiMint(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const rows = await job.read({ wallet: required(address), amount: required(aboveZero(units(job.token))) }, sheet);
  return (change) => applyMints(job, change, rows);
}

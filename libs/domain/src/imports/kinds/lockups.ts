import { type Column, span, time } from '@gatehouse/files';
import { formatAmount, formatTime } from '@gatehouse/modules';
import type { Change } from '../../changes';
import {
  crowdedLockups,
  MAX_LIVE_LOCKUPS,
  queueLockups,
  readLockups,
  type Schedule,
  scheduleFaults,
  scheduleWarnings,
} from '../../lockups';
import { tokenNow, tokenSubject } from '../../tokens';
import { AMOUNT_SYNONYMS, REASON, REF, required, sameToken, units, WALLET } from '../columns';
import { type NamesInvestor, withHolders } from '../holders';
import { batchesOf, differences, type Importer, type ImportJob } from '../import-job';
import { warnIfUnbound } from '../unbound';

export interface LockupRow extends NamesInvestor {
  schedule: Schedule;
  reason?: string;
}

function keyOf(investorId: string, { amount, start, duration, step, cliff }: Schedule): string {
  return [investorId, amount, start, duration, step, cliff].join(' ');
}

/** A lockup that the investor has already stays as it is, so that a file can be imported twice. */
export async function applyLockups(job: ImportJob, change: Change, rows: LockupRow[]): Promise<void> {
  const { token } = job;
  const now = await tokenNow(change.manager, token);
  const timesSeen = new Map<string, number>();
  for (const batch of batchesOf(await withHolders(job, change, rows))) {
    const existing = await readLockups(
      change.manager,
      token,
      batch.map(({ investorId }) => investorId),
    );
    const due = batch.filter(({ row, ref, investorId, schedule, reason }) => {
      const key = keyOf(investorId, schedule);
      const times = (timesSeen.get(key) ?? 0) + 1;
      timesSeen.set(key, times);
      if (times > 1) job.warn(row, null, 'the row repeats an earlier one, and both lockups count');
      for (const { path, message } of scheduleWarnings(schedule, now)) job.warn(row, path, message);

      const isNew = (existing.get(investorId) ?? []).filter((had) => keyOf(investorId, had) === key).length < times;
      const view = {
        ...schedule,
        amount: formatAmount(schedule.amount, token.decimals),
        start: formatTime(schedule.start),
      };
      job.record(row, isNew ? 'created' : 'unchanged', ref, () => differences(null, view));
      if (isNew) change.audit('lockup.created', tokenSubject(token), { ref, ...view, reason });
      return isNew;
    });
    const crowded = await crowdedLockups(change.manager, token, due);
    for (const index of crowded) {
      job.fault(due[index]?.row ?? null, null, `the investor would have more than ${MAX_LIVE_LOCKUPS} live lockups`);
    }
    if (crowded.length === 0) await queueLockups(change, token, due);
  }
  await warnIfUnbound(job, change, 'lockup');
}

/** Reports the faults of a schedule, and tells whether it has none. */
export function isSound(job: ImportJob, row: number, schedule: Schedule): boolean {
  const faults = scheduleFaults(schedule);
  for (const { path, message } of faults) job.fault(row, path, message);
  return faults.length === 0;
}

function spanColumn(...names: string[]): Column<number> {
  return { type: span, synonyms: names.flatMap((name) => [name, `${name} seconds`, `${name} s`, `${name} days`]) };
}

export const importLockups: Importer = async (job) => {
  const entries = await job.read({
    ref: REF,
    wallet: WALLET,
    amount: required({
      type: units(job.token),
      synonyms: [...AMOUNT_SYNONYMS, 'locked', 'locked amount', 'lockup amount'],
    }),
    start: required({ type: time, synonyms: ['start date', 'start time', 'starts', 'starts at', 'vesting start'] }),
    duration: required(spanColumn('duration', 'period', 'lockup period', 'vesting period')),
    step: spanColumn('step', 'frequency', 'release frequency', 'interval'),
    cliff: spanColumn('cliff', 'cliff period'),
    token: sameToken(job.token),
    reason: REASON,
  });
  const rows = entries.flatMap(({ amount, start, duration, step = duration, cliff = 0, ...entry }) => {
    const schedule = { amount, start, duration, step, cliff };
    // The step is a copy of the duration unless the file has one, and one fault of that is enough.
    return isSound(job, entry.row, { ...schedule, step: step === duration ? 1 : step }) ? [{ ...entry, schedule }] : [];
  });
  return (change) => applyLockups(job, change, rows);
};

import { orNull, type Sheet, span, time } from '@gatehouse/files';
import { formatAmount, formatTime, parseAmount, parseTime } from '@gatehouse/modules';
import { tokenNow } from '../../tokens';
import { required, units } from '../columns';
import type { Apply, ImportJob } from '../import-job';
import { applyLockups, isSound } from '../kinds/lockups';
import { NamedSchedules, SCHEDULE_NAME } from './schedules';

const schedules = new NamedSchedules<{ amount: string; start: string; duration: number; step: number }>('lockup', {
  schedules: 'add_lockup_data.csv',
  investors: 'add_lockup_investor_data.csv',
});

export async function readLockupSchedules(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const { token } = job;
  const layout = {
    amount: required(units(token)),
    start: required(orNull(/^0$/, time)),
    duration: required(span),
    step: required(span),
    name: SCHEDULE_NAME,
  };
  const entries = await job.read(layout, sheet);
  return async (change) => {
    const now = await tokenNow(change.manager, token);
    const rows = entries.flatMap(({ row, name, amount, start, duration, step }) => {
      if (!isSound(job, row, { amount, start: start ?? now, duration, step, cliff: 0 })) return [];
      if (start === null) job.warn(row, 'start', `is 0, which means now: ${formatTime(now)}`);
      if (duration % step !== 0) {
        job.warn(
          row,
          'step',
          'does not divide the duration: Polymath released everything early, and here the last part waits for the end',
        );
      }
      return [
        {
          row,
          name,
          terms: { amount: formatAmount(amount, token.decimals), start: formatTime(start ?? now), duration, step },
        },
      ];
    });
    await schedules.store(job, change, rows);
  };
}

export async function readLockupInvestors(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const { decimals } = job.token;
  const assignments = await schedules.readAssignments(job, sheet);
  job.warn(
    null,
    null,
    "Polymath locked each wallet by itself; here a lockup is held against all of the investor's wallets",
  );
  return async (change) => {
    const rows = (await assignments(change)).map(({ row, wallet, name, terms }) => {
      const schedule = {
        ...terms,
        amount: parseAmount(terms.amount, decimals),
        start: parseTime(terms.start),
        cliff: 0,
      };
      return { row, wallet, schedule, reason: `Polymath's lockup ${name}` };
    });
    await applyLockups(job, change, rows);
  };
}

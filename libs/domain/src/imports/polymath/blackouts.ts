import { type Sheet, time, wholeNumber } from '@gatehouse/files';
import { DAY, formatTime, LONGEST_SPAN } from '@gatehouse/modules';
import { required } from '../columns';
import type { Apply, ImportJob } from '../import-job';
import { nameFrom, restrictSenders } from './draft';
import { NamedSchedules, SCHEDULE_NAME } from './schedules';

const blackouts = new NamedSchedules<{ start: string; end: string; every?: number }>('blackout', {
  schedules: 'add_blacklist_data.csv',
  investors: 'add_investor_blacklist_data.csv',
});

export async function readBlackouts(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const layout = {
    start: required(time),
    end: required(time),
    name: SCHEDULE_NAME,
    repeatDays: required(wholeNumber(0, LONGEST_SPAN / DAY)),
  };
  const rows = (await job.read(layout, sheet)).map(({ row, name, start, end, repeatDays }) => {
    if (end <= start) job.fault(row, 'end', 'must be after the start');
    const repeat = repeatDays > 0 && { every: repeatDays * DAY };
    return { row, name, terms: { start: formatTime(start), end: formatTime(end), ...repeat } };
  });
  return (change) => blackouts.store(job, change, rows);
}

export async function readBlackoutInvestors(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const assignments = await blackouts.readAssignments(job, sheet);
  job.warn(
    null,
    null,
    "Polymath's blackout left its first second open and closed its last; `blackout` does the reverse, and stops all of " +
      "the investor's wallets",
  );
  return async (change) => {
    const rows = (await assignments(change)).map(({ row, wallet, name, terms }) => ({
      row,
      wallet,
      rule: { id: nameFrom(`blackout-${name}`), module: 'blackout', params: terms },
    }));
    await restrictSenders(job, change, rows);
  };
}

import { formatTime, type Lockup, LONGEST_SPAN } from '@gatehouse/modules';
import type { FieldFault } from '../common';
import type { LockupTerms } from '../operations';
import { FieldReader } from '../tokens';

export type Schedule = Omit<Lockup, 'struck'>;

/** A schedule as a request gives it. */
export interface ScheduleInput {
  amount: string;
  start: number;
  duration: number;
  step?: number;
  cliff?: number;
}

export function scheduleFaults({ amount, duration, step, cliff }: Schedule): FieldFault[] {
  const faults: FieldFault[] = amount > 0n ? [] : [{ path: 'amount', message: 'must be above zero' }];
  const spans = [
    ['duration', duration, 1],
    ['step', step, 1],
    ['cliff', cliff, 0],
  ] as const;
  for (const [path, seconds, least] of spans) {
    if (Number.isInteger(seconds) && seconds >= least && seconds <= LONGEST_SPAN) continue;
    faults.push({ path, message: `must be a whole number of seconds from ${least} to ${LONGEST_SPAN}` });
  }
  if (cliff > duration) faults.push({ path: 'cliff', message: `must not be longer than the duration, ${duration}` });
  return faults;
}

/** @throws DomainError with every fault. */
export function readSchedule(input: ScheduleInput, decimals: number): Schedule {
  const fields = new FieldReader(decimals);
  const schedule = {
    amount: fields.amount('amount', input.amount),
    start: input.start,
    duration: input.duration,
    step: input.step ?? input.duration,
    cliff: input.cliff ?? 0,
  };
  for (const { path, message } of scheduleFaults(schedule)) fields.fault(path, message);
  fields.throwIfFaulty();
  return schedule;
}

export function scheduleWarnings({ start, duration, step }: Schedule, now: number): FieldFault[] {
  const end = start + duration;
  if (end <= now) return [{ path: 'start', message: `the lockup ended at ${formatTime(end)}, so it locks nothing` }];
  if (step > duration) return [{ path: 'step', message: 'is longer than the duration, so all is released at the end' }];
  return [];
}

export function termsOf({ amount, start, duration, step, cliff }: Schedule): LockupTerms {
  return { amount: amount.toString(), start, duration, step, cliff };
}

import type { Recurrence } from '../definition';
import { leastCommonMultiple } from '../values';

/** The open seconds of some recurrences, as sorted `[from, to)` offsets that repeat after `period`. */
interface Openings {
  period: number;
  spans: [from: number, to: number][];
}

/**
 * Finding a second that many cycles all leave open is NP-hard, so one check has only so many hops. It takes many
 * cycles of unrelated lengths that are nearly never open together to use them up.
 */
export interface Budget {
  hops: number;
}

export const HOPS_PER_CHECK = 3_000_000;
const HOPS_BEFORE_MERGING = 2000;
const HOPS_PER_MERGE = 250_000;
const MOST_SPANS = 4096;

/**
 * The first second in `[from, before)` that none of the recurrences covers. All of them have begun by `from`.
 * Null if there is none, or if the budget has gone below zero.
 */
export function firstGap(
  recurrences: readonly Recurrence[],
  from: number,
  before: number,
  budget: Budget,
): number | null {
  const horizon = before - from;
  const cycles = recurrences.toSorted((a, b) => a.every - b.every).map((cycle) => openingsOf(cycle, from));
  const search = (groups: Openings[], hops: Budget): [number, number] | null =>
    nextShared(groups, 0, commonPeriod(groups, horizon), hops);
  const gap = search(cycles, { hops: HOPS_BEFORE_MERGING }) ?? search(mergeAll(cycles, horizon, budget), budget);
  return gap && from + gap[0];
}

function mergeAll(cycles: readonly Openings[], horizon: number, budget: Budget): Openings[] {
  const groups: Openings[] = [];
  for (const cycle of cycles) {
    const last = groups.at(-1);
    const share = { hops: HOPS_PER_MERGE };
    // Half of the budget is kept for the search itself.
    const merged = last && budget.hops > HOPS_PER_CHECK / 2 ? merge(last, cycle, horizon, share) : undefined;
    budget.hops -= HOPS_PER_MERGE - share.hops;
    if (merged) groups.pop();
    groups.push(merged ?? cycle);
  }
  return groups;
}

function openingsOf({ start, length, every }: Recurrence, origin: number): Openings {
  const phase = (origin - start) % every;
  const spans = [0, every]
    .map((shift): [number, number] => [Math.max(0, length - phase + shift), Math.min(every, every - phase + shift)])
    .filter(([from, to]) => from < to);
  return { period: every, spans };
}

function commonPeriod(groups: readonly Openings[], horizon: number): number {
  const period = groups.reduce((common, group) => leastCommonMultiple(common, BigInt(group.period)), 1n);
  return Math.min(Number(period), horizon);
}

/** Two cycles as one, so that the search leaps over their whole common period; undefined if that costs too much. */
function merge(a: Openings, b: Openings, horizon: number, budget: Budget): Openings | undefined {
  const merged: Openings = { period: commonPeriod([a, b], horizon), spans: [] };
  let span = nextShared([a, b], 0, merged.period, budget);
  while (span && merged.spans.length < MOST_SPANS) {
    merged.spans.push(span);
    span = nextShared([a, b], span[1], merged.period, budget);
  }
  return span || budget.hops < 0 ? undefined : merged;
}

/** The first span from `from` on, and before `before`, in which all groups are open. */
function nextShared(
  groups: readonly Openings[],
  from: number,
  before: number,
  budget: Budget,
): [number, number] | null {
  let time = from;
  while (time < before && (budget.hops -= groups.length) >= 0) {
    const started = time;
    let end = before;
    for (const group of groups) {
      const span = nextOpen(group, time);
      if (!span) return null;
      time = span[0];
      end = Math.min(end, span[1]);
    }
    if (time === started) return [time, end];
  }
  return null;
}

function nextOpen({ period, spans }: Openings, time: number): [number, number] | null {
  const offset = time % period;
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle]?.[1] ?? 0) > offset) high = middle;
    else low = middle + 1;
  }
  const span = spans[low] ?? spans[0];
  const base = time - offset + (low < spans.length ? 0 : period);
  return span ? [Math.max(time, base + span[0]), base + span[1]] : null;
}

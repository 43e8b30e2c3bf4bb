import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const hasProc = existsSync('/proc/self/stat');
const TICKS_A_SECOND = 100;

function ps(field, pid) {
  return spawnSync('ps', ['-o', `${field}=`, '-p', `${pid}`], { encoding: 'utf8' }).stdout.trim();
}

/** The CPU time that a process has used so far. */
export function cpuSeconds(pid) {
  if (!hasProc)
    return ps('time', pid)
      .split(':')
      .reduce((total, part) => total * 60 + Number(part), 0);
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}

/** The most memory that a process has held. Only Linux keeps that; elsewhere it is what the process holds now. */
export function peakMegabytes(pid) {
  const kilobytes = hasProc ? /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] : ps('rss', pid);
  return Number(kilobytes) / 1024;
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

/** Prints a result, and fails the benchmark if it misses its target. */
export function report(met, text) {
  console.log(`${met ? 'met   ' : 'MISSED'} ${text}`);
  if (!met) process.exitCode = 1;
}

export function expectBelow(what, figure, limit, unit = '') {
  report(figure < limit, `${what}: ${figure.toFixed(1)}${unit}, target below ${limit}${unit}`);
}

/** The seconds that `work` takes. */
export async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** The median milliseconds of `work`, done `times` times one after another. It is given the number of its turn. */
export async function medianMs(times, work) {
  const taken = [];
  for (let turn = 0; turn < times; turn += 1) taken.push(1000 * (await secondsOf(() => work(turn))));
  return percentile(taken, 0.5);
}

import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_PAUSE_MS = 25;
/** A probe costs the process that is being waited for, so a long wait asks less often. */
const LONGEST_PAUSE_MS = 150;

type Falsy = false | null | undefined;

/** Asks `probe` until it gives a truthy value, and fails, naming `what`, once the time is up. */
export async function until<T>(what: string, probe: () => T | Falsy | Promise<T | Falsy>, seconds = 60): Promise<T> {
  const deadline = performance.now() + seconds * 1000;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.3, LONGEST_PAUSE_MS)) {
    const value = await probe();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} s in vain for ${what}`);
    await sleep(pause);
  }
}

/** Whether the promise is fulfilled; for probes whose failure only means "not yet". */
export function succeeds(attempt: Promise<unknown>): Promise<boolean> {
  return attempt.then(
    () => true,
    () => false,
  );
}

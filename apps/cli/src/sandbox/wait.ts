import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 25;

type Falsy = false | null | undefined;

/** Asks `probe` until it gives a truthy value, and fails, naming `what`, once the time is up. */
export async function until<T>(what: string, probe: () => T | Falsy | Promise<T | Falsy>, seconds = 60): Promise<T> {
  const deadline = performance.now() + seconds * 1000;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} s in vain for ${what}`);
    await sleep(POLL_MS);
  }
}

/** Whether the promise is fulfilled; for probes whose failure only means "not yet". */
export function succeeds(attempt: Promise<unknown>): Promise<boolean> {
  return attempt.then(
    () => true,
    () => false,
  );
}

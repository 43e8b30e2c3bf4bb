import { setTimeout as sleep } from 'node:timers/promises';

const GRACE_SECONDS = 20;

/** Settles at the first request to stop. Later ones are ignored, since npm and the terminal each send their own. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => resolve());
  });
}

/** Runs a service until the process is asked to stop, and gives it a limited time to finish its work. */
export async function serve(start: () => Promise<{ stop(): Promise<void> }>): Promise<void> {
  // Listening from before the start, a signal that comes while it is under way ends in a clean stop too.
  const stopping = stopRequested();
  const service = await start();
  await stopping;
  const tooLate = sleep(GRACE_SECONDS * 1000).then(() => {
    throw new Error(`Work was still going on ${GRACE_SECONDS} s after the request to stop`);
  });
  await Promise.race([service.stop(), tooLate]);
}

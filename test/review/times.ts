import { setTimeout as sleep } from 'node:timers/promises';

export const iso = (seconds: number) => new Date(seconds * 1000).toISOString().replace('.000', '');
export const secondsOf = (time: string) => Date.parse(time) / 1000;

/** Lets the present second end, and gives it: all that was done before is as of it, and nothing that comes after. */
export async function endOfSecond(): Promise<string> {
  const second = Math.floor(Date.now() / 1000);
  await sleep((second + 1) * 1000 - Date.now() + 20);
  return iso(second);
}

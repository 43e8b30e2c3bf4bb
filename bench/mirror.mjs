// How soon a block is broadcast, and what an idle worker asks of its node. It polls at the default, every 2 seconds.
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile } from './support/measure.mjs';
import { withPlatform } from './support/platform.mjs';
import { createToken, importInvestors, KYC_POLICY, makeInvestors } from './support/register.mjs';
import { atMost, show } from './support/report.mjs';

const BLOCKS = 50;
const MANY_TOKENS = 20;
const IDLE_SECONDS = 20;

async function idleCallsAMinute({ tap }) {
  await sleep(5000);
  tap.calls.length = 0;
  await sleep(IDLE_SECONDS * 1000);
  return (tap.calls.length * 60) / IDLE_SECONDS;
}

await withPlatform(async (platform) => {
  const investors = makeInvestors(1000);
  const token = await createToken(platform, 'ONE', KYC_POLICY);
  await importInvestors(platform, investors);
  await platform.settle(token.path);
  await platform.restartWorker({ tapped: true });

  const waits = [];
  for (const investor of investors.slice(0, BLOCKS)) {
    waits.push(await platform.msToBroadcast('POST', `/v1/investors/${investor.ref}/block`, { reason: 'Listed' }));
    await platform.settle(token.path);
    await sleep(100 + 200 * Math.random());
  }
  atMost('from asking for a block to its broadcast', waits, { reach: 150, aim: 50, unit: ' ms' });
  show('its 95th percentile', [percentile(waits, 0.95)], ' ms');

  const withOne = await idleCallsAMinute(platform);
  for (let count = 1; count < MANY_TOKENS; count += 1) await createToken(platform, `T${count}`, KYC_POLICY);
  const withMany = await idleCallsAMinute(platform);
  show('RPC calls of an idle worker, with 1 token', [withOne], ' a minute');
  atMost(`the same with ${MANY_TOKENS} tokens`, [withMany], { reach: 35, unit: ' a minute' });
});

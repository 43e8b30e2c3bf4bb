// Verifies the audit log of a large import, and erases one of its investors.
import { toBeHex } from 'ethers';
import { cpuSeconds, expectBelow } from './support/measure.mjs';
import { withSandbox } from './support/sandbox.mjs';

const ROWS = 100_000;

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return [result, (performance.now() - started) / 1000];
}

await withSandbox(
  async ({ client, pids }) => {
    const rows = Array.from({ length: ROWS }, (_, index) => `ref-${index},Investor ${index},${toBeHex(index + 1, 20)}`);
    await client.api('POST', '/v1/imports/investors', Buffer.from(['ref,name,wallet', ...rows].join('\n')));
    await client.api('PUT', '/v1/retention', { days: 0 });

    const [, erasing] = await timed(() => client.api('POST', '/v1/investors/ref-54321/erasure', {}));
    const cpuBefore = cpuSeconds(pids.api);
    const [{ intact, head }, verifying] = await timed(() => client.api('GET', '/v1/audit/verification'));
    if (!intact || head.sequence < ROWS) throw new Error('The log is not whole.');
    console.log(`Verifying took ${(cpuSeconds(pids.api) - cpuBefore).toFixed(1)} s of the API's CPU`);
    expectBelow(`verifying ${head.sequence} entries`, verifying, 10, ' s');
    expectBelow('erasing one investor among them', erasing, 5, ' s');
  },
  { flags: ['--no-sample'] },
);

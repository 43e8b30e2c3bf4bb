import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Contract } from 'ethers';
import { SAMPLE_STABLECOIN } from '@gatehouse/domain/sample';
import { placePlayMoney } from '../../apps/cli/src/dev/play-money';
import { ROOT } from '../support/gatehouse';
import { sharedSandbox } from '../support/sandbox';
import { removeDirectory, scratchDirectory } from '../support/scratch';

function runExample(dataDir: string) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    const args = [join(ROOT, 'examples/lifecycle/run.mjs'), '--data-dir', dataDir];
    execFile(process.execPath, args, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }));
  });
}

test('the example takes a security from its ticker to a supply of zero, and the money adds up', async () => {
  const sandbox = await sharedSandbox();
  await placePlayMoney(sandbox.info.rpcUrl);
  const { code, stdout, stderr } = await runExample(sandbox.dir);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  for (const line of [
    'viktor (MT) is in-review, in the tier high.',
    'ines buys 400 tokens for 5000 PUSD.',
    'not-eligible: The receiver is not eligible: for "verified, outside the US", its country, US, is denied.',
    'The bank reports the money, and 100 tokens are minted.',
    'jonas holds 200.5 tokens, and is paid 73.809063 PUSD after a tax of 26.440937.',
    'The supply is 0, and the audit log is intact.',
  ]) {
    expect(stdout).toContain(line);
  }

  const key = stdout.trim().split('\n').at(-1);
  const { items } = await sandbox.api('GET', '/v1/investors', undefined, { key });
  const coin = new Contract(
    SAMPLE_STABLECOIN.address,
    ['function balanceOf(address) view returns (uint256)'],
    sandbox.provider,
  );
  const dollars = await Promise.all(items.map(async ({ ref, wallets }) => [ref, await coin.balanceOf(wallets[0])]));
  expect(Object.fromEntries(dollars)).toEqual({
    // What it began with, then the purchase, the trade, the dividend and the redemption.
    ines: 10_000_000_000n - 5_000_000_000n + 1_306_500_000n + 149_750_000n + 2_396_000_000n,
    jonas: 10_000_000_000n - 1_306_500_000n + 73_809_063n + 1_604_000_000n,
    ruth: 10_000_000_000n,
    redemptions: 0n,
  });
}, 300_000);

test.each([
  ['has never run', undefined],
  ['has left a half-written dev.json', '{"apiUrl":'],
])('the example says what to do where a sandbox %s', async (_, devJson) => {
  const dir = scratchDirectory();
  try {
    if (devJson) writeFileSync(join(dir, 'dev.json'), devJson);
    const stderr = expect.stringContaining(`No sandbox is running in ${dir}.\nRun \`npm start\``);
    expect(await runExample(dir)).toEqual({ code: 1, stdout: '', stderr });
  } finally {
    removeDirectory(dir);
  }
});

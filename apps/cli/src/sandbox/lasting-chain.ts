import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { describeError, warn } from '../output';
import { type Anvil, type AnvilOptions, startAnvil } from './anvil';
import { replaceFile } from './files';
import { headBlock, rpc } from './rpc';

const SAVE_EVERY_MS = 1000;
/** A save takes longer as the chain grows; resting this many times as long keeps its cost to 2% of the time. */
const REST_FACTOR = 50;
const TEN_YEARS = 315_360_000;

/**
 * A chain that survives restarts. Anvil writes its state when it is told to stop, which also happens when this process
 * is killed. That write is not atomic and a crash of anvil skips it, so the state is saved at intervals as well.
 */
export async function startLastingChain(dir: string, options: Omit<AnvilOptions, 'args'>): Promise<Anvil> {
  const saved = join(dir, 'state.json');
  const atExit = join(dir, 'state-at-exit.json');
  if (isWhole(atExit)) renameSync(atExit, saved);
  else rmSync(atExit, { force: true });

  const load = existsSync(saved) ? [`--load-state=${saved}`] : [];
  const anvil = await startAnvil({
    ...options,
    args: [...load, `--dump-state=${atExit}`, `--state-interval=${TEN_YEARS}`],
  });

  // Anvil forgets that its clock was moved ahead, and would mine a block older than its parent.
  const head = await headBlock(anvil.url);
  if (head.timestamp > Date.now() / 1000) await rpc(anvil.url, 'evm_setTime', head.timestamp);

  void keepSaving(anvil, saved, load.length > 0 ? head.hash : undefined);
  return anvil;
}

function isWhole(file: string): boolean {
  if (!existsSync(file)) return false;
  try {
    JSON.parse(readFileSync(file, 'utf8'));
    return true;
  } catch (error) {
    // A state too large for a string is left for anvil to judge.
    return !(error instanceof SyntaxError);
  }
}

async function keepSaving({ url, child }: Anvil, file: string, savedHead: string | undefined): Promise<void> {
  let running = true;
  void child.exited.then(() => (running = false));
  while (running) {
    const began = performance.now();
    let failure: unknown;
    try {
      const { hash } = await headBlock(url);
      if (hash !== savedHead) {
        const packed = await rpc<string>(url, 'anvil_dumpState');
        await replaceFile(file, await promisify(gunzip)(Buffer.from(packed.slice(2), 'hex')));
        savedHead = hash;
      }
    } catch (error) {
      failure = error;
    }
    await sleep(Math.max(SAVE_EVERY_MS, (performance.now() - began) * REST_FACTOR));
    if (failure && running) warn(`Could not save the chain: ${describeError(failure)}`);
  }
}

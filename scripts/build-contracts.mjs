// Compiles contracts/ and writes typed ethers factories, with bytecode, to libs/chain/src/generated.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { ROOT, compile, contentHash, solidityFiles } from './solidity.cjs';

const OUTPUT = join(ROOT, 'libs/chain/src/generated');
const STAMP = join(OUTPUT, '.content-hash');

/** Abstract contracts and libraries are left out: nothing deploys or calls them as such. */
function isUsedFromOutside([name, { abi, bytecode }]) {
  const callable = abi.some(({ type }) => type === 'function' || type === 'constructor');
  return callable && (bytecode !== '0x' || /^I[A-Z]/.test(name));
}

async function generateFactories(artifacts) {
  const { runTypeChain } = await import('typechain');
  const inputDir = mkdtempSync(join(tmpdir(), 'gatehouse-artifacts-'));
  try {
    const files = artifacts.map(([name, { abi, bytecode }]) => {
      const file = join(inputDir, `${name}.json`);
      writeFileSync(file, JSON.stringify(bytecode === '0x' ? { abi } : { abi, bytecode }));
      return file;
    });
    rmSync(OUTPUT, { recursive: true, force: true });
    mkdirSync(OUTPUT, { recursive: true });
    await runTypeChain({
      cwd: ROOT,
      inputDir,
      allFiles: files,
      filesToProcess: files,
      outDir: OUTPUT,
      target: 'ethers-v6',
    });
  } finally {
    rmSync(inputDir, { recursive: true, force: true });
  }
}

/** A second core starts from the other end. Each finds the other's half in the cache, and this one reports the faults. */
async function compileFromBothEnds(files) {
  const script = `require(${JSON.stringify(join(ROOT, 'scripts/solidity.cjs'))}).compile(${JSON.stringify(files.toReversed())})`;
  const helper =
    availableParallelism() > 1 ? new Worker(script, { eval: true }).on('error', () => undefined) : undefined;
  try {
    return compile(files);
  } finally {
    await helper?.terminate();
  }
}

const files = solidityFiles('contracts');
const stamp = createHash('sha256')
  .update(contentHash(files))
  .update(readFileSync(new URL(import.meta.url)))
  .digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== stamp) {
  try {
    console.log('Building the contracts...');
    await generateFactories(Object.entries(await compileFromBothEnds(files)).filter(isUsedFromOutside));
    writeFileSync(STAMP, stamp);
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}

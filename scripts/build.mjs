// Builds the contracts and the TypeScript, and does nothing when no input has changed since the last good build.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './run.mjs';

const SOURCES = ['apps', 'libs', 'contracts', 'examples', 'test', 'scripts'];
const SETTINGS = ['tsconfig.json', 'package-lock.json'];
const GENERATED = 'libs/chain/src/generated';
const STAMP = 'dist/.inputs';

const filesUnder = (dir) =>
  existsSync(dir) ? readdirSync(dir, { recursive: true }).map((name) => join(dir, name)) : [];

function isInput(path) {
  if (path.startsWith(GENERATED) || path.includes('node_modules')) return false;
  return /^(apps|libs|scripts)\/.*\.(ts|mjs|json)$|\.sol$/.test(path);
}

function fingerprint() {
  const hash = createHash('sha256');
  for (const path of [...SOURCES.flatMap(filesUnder).filter(isInput).sort(), ...SETTINGS]) {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** tsc leaves the output of a deleted source behind, where it could shadow a folder of the same name or be packed. */
function removeOrphanedOutput() {
  for (const output of ['dist/apps', 'dist/libs'].flatMap(filesUnder)) {
    const [, stem] = /^dist\/(.*?)\.(js|d\.ts)$/.exec(output) ?? [];
    if (stem && !existsSync(`${stem}.ts`)) rmSync(output);
  }
}

process.chdir(ROOT);
const inputs = fingerprint();
const isCurrent = existsSync(GENERATED) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === inputs;
if (!isCurrent) {
  console.error('Building Gatehouse');
  rmSync(STAMP, { force: true });
  run(process.execPath, 'scripts/build-contracts.mjs');
  removeOrphanedOutput();
  run('node_modules/.bin/tsc');
  run('node_modules/.bin/tsc-alias');
  chmodSync(JSON.parse(readFileSync('package.json', 'utf8')).bin.gatehouse, 0o755);
  writeFileSync(STAMP, inputs);
}

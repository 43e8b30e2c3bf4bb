// Takes a checkout in any state to a built one. It runs before anything is installed, so it imports only Node's own.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './run.mjs';

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));

function isInstalled() {
  // npm writes this file last, so an interrupted install lacks it.
  if (!existsSync(join(ROOT, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

const isPartOfInstall = process.env.npm_lifecycle_event === 'prepare' && process.env.npm_command !== 'pack';
if (isPartOfInstall) {
  // `npm ci --omit=dev` is for a checkout that is built already, and has no compiler.
  if (!existsSync(join(ROOT, 'node_modules/typescript'))) process.exit(0);
} else if (!isInstalled()) {
  console.error('Installing dependencies');
  // The build needs the development dependencies even where NODE_ENV is production, and no install scripts.
  run(
    'npm',
    'ci',
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--no-dry-run',
    '--no-audit',
    '--no-fund',
  );
}
run(process.execPath, 'scripts/build.mjs');

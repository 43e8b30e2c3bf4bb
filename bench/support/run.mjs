// Runs each bench/*.mjs, or those named on the command line, one at a time and in a process of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { fileURLToPath } from 'node:url';

const folder = new URL('..', import.meta.url);
const all = readdirSync(folder).flatMap((file) => /^(.+)\.mjs$/.exec(file)?.[1] ?? []);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = names.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${all.join(', ')}.`);
  process.exit(2);
}

const cores = availableParallelism();
console.log(`Node ${process.version} on ${cores} × ${cpus()[0]?.model}`);
for (const name of names) {
  const [load] = loadavg();
  console.log(`\n${name} (load ${load.toFixed(1)}${load > cores ? ': the machine is busy, so go by CPU time' : ''})`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, folder))], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}

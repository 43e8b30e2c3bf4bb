// Runs each bench/*.mjs, or those named on the command line, one at a time and in a process of its own.
// Folders named there hold data that the project does not ship, and are handed on.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { drawChart } from './chart.mjs';

const folder = new URL('..', import.meta.url);
const all = readdirSync(folder).flatMap((file) => /^(.+)\.mjs$/.exec(file)?.[1] ?? []);
// npm runs scripts in the project's root, and keeps where it was called from in INIT_CWD.
const pathOf = (argument) => resolve(process.env.INIT_CWD ?? '.', argument);
const isData = (argument) =>
  !all.includes(argument) && statSync(pathOf(argument), { throwIfNoEntry: false })?.isDirectory();
const data = process.argv.slice(2).filter(isData).map(pathOf);
const asked = process.argv.slice(2).filter((argument) => !isData(argument));
const names = asked.length > 0 ? asked : all;
const unknown = names.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark or folder "${unknown}". The benchmarks are: ${all.join(', ')}.`);
  process.exit(2);
}

const cores = availableParallelism();
console.log(`Node ${process.version} on ${cores} × ${cpus()[0]?.model}`);
for (const name of names) {
  const [load] = loadavg();
  console.log(`\n${name} (load ${load.toFixed(1)}${load > cores ? ': the machine is busy, so go by CPU time' : ''})`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, folder)), ...data], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
const chart = drawChart();
if (chart) console.log(`\nThe chart of the latest results is in ${chart}`);

// Run by `npm run test:package`, apart from the suite: it installs from the registry, and tries the last commit.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Child } from '../../apps/cli/src/sandbox/child';
import { until } from '../../apps/cli/src/sandbox/wait';
import { isRunning, recordedPids } from '../cli/processes';
import { ROOT } from '../support/gatehouse';
import { Sandbox } from '../support/sandbox';
import { removeDirectory, scratchDirectory } from '../support/scratch';

const MINUTES = 20;
jest.setTimeout(MINUTES * 60_000);

const dir = scratchDirectory();
const clone = join(dir, 'clone');
// As on a server: npm then leaves out development dependencies unless it is told otherwise.
const env = { ...process.env, NODE_ENV: 'production' };

const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout.trim();

beforeAll(() => run(dir, 'git', 'clone', ROOT, clone));
afterAll(() => removeDirectory(dir));

async function install(name: string, ...args: string[]): Promise<string> {
  const project = join(dir, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, 'npm', 'install', '--no-audit', '--no-fund', ...args);
  return project;
}

async function expectToServe(cwd: string, command: string, ...args: string[]) {
  const sandbox = new Sandbox();
  const flags = ['--data-dir', sandbox.dir, '--port=0', '--rpc-port=0'];
  const logFile = join(sandbox.dir, 'output.log');
  const child = (sandbox.process = new Child({ name: command, command, args: [...args, ...flags], cwd, env, logFile }));
  try {
    let ended = false;
    void child.exited.then(() => (ended = true));
    await until('dev.json', () => ended || existsSync(join(sandbox.dir, 'dev.json')), MINUTES * 60);
    expect(sandbox.output).toContain('refused  alice sends 100 ACME to carol');
    expect((await sandbox.request('GET', '/docs/swagger-ui-bundle.js')).status).toBe(200);
    expect((await sandbox.api('GET', '/v1/tokens/ACME/holders')).items).toHaveLength(3);

    const pids = recordedPids(sandbox.dir);
    await sandbox.halt();
    expect(pids.filter(isRunning)).toEqual([]);
  } finally {
    await sandbox.stop();
  }
}

test('npm start serves from a bare clone, and passes on flags and SIGTERM', async () => {
  await expectToServe(clone, 'npm', 'start', '--');
  expect(await run(clone, 'git', 'status', '--porcelain')).toBe('');
});

test('the packed tarball serves without install scripts, and has what module authors need', async () => {
  const tarball = await run(clone, 'npm', 'pack', '--silent');
  const project = await install('from-tarball', '--ignore-scripts', join(clone, tarball));
  await expectToServe(project, 'node_modules/.bin/gatehouse', 'dev');

  const installed = join(project, 'node_modules/gatehouse');
  const { exports } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  expect(readdirSync(installed)).not.toContain('test');
  expect(existsSync(join(installed, exports['./modules'].types))).toBe(true);
  expect(await run(project, 'node', '-p', 'require("gatehouse/modules").builtInModules.all.length > 0')).toBe('true');
  const solidity = 'gatehouse/contracts/interfaces/IRegulatoryModule.sol';
  expect(await run(project, 'node', '-p', `require.resolve("${solidity}")`)).toContain(solidity);
});

test('an install from a git URL builds itself and serves', async () => {
  await expectToServe(await install('from-git', `git+file://${clone}`), 'node_modules/.bin/gatehouse', 'dev');
});

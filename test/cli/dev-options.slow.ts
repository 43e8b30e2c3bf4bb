import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { freePort } from '../../apps/cli/src/sandbox/ports';
import { spawnGatehouse } from '../support/gatehouse';
import { Sandbox } from '../support/sandbox';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { recordedPids, runGatehouse } from './processes';

const FREE_PORTS = ['--port=0', '--rpc-port=0'];

let dir: string;
beforeEach(() => {
  dir = scratchDirectory();
});
afterEach(() => removeDirectory(dir));

test.each(['--port', '--rpc-port'])('a busy %s is named, and nothing is started', async (flag) => {
  const occupant = createServer().listen(0, '127.0.0.1');
  await once(occupant, 'listening');
  const { port } = occupant.address() as AddressInfo;
  const result = await runGatehouse(['dev', '--data-dir', dir, ...FREE_PORTS, `${flag}=${port}`]);
  occupant.close();
  expect(result).toEqual({
    ending: 'code 1',
    output: `gatehouse: Port ${port} is already in use. Pass another ${flag}, or 0 for a free one.\n`,
  });
  expect(recordedPids(dir)).toEqual([]);
  expect(existsSync(join(dir, 'postgres'))).toBe(false);
});

test.each([
  [['--port=65536'], {}, 'A port is 0 to 65535.'],
  [['--rpc-port=80a'], {}, 'A port is 0 to 65535.'],
  [['--port=4000', '--rpc-port=4000'], {}, '--port and --rpc-port are both 4000'],
  [[], { GATEHOUSE_RATE_LIMIT: 'lots' }, 'GATEHOUSE_RATE_LIMIT must be a whole number'],
])('%j with %j is refused', async (flags, env, message) => {
  const result = await runGatehouse(['dev', '--data-dir', dir, ...FREE_PORTS, ...flags], env);
  expect(result).toEqual({ ending: 'code 1', output: expect.stringContaining(message) });
});

test('a file is no data directory', async () => {
  const file = join(dir, 'file');
  writeFileSync(file, '');
  const result = await runGatehouse(['dev', '--data-dir', file, ...FREE_PORTS]);
  expect(result).toEqual({
    ending: 'code 1',
    output: expect.stringContaining(`Cannot use ${file} as the data directory`),
  });
});

test('it serves on the given ports from a relative path with spaces under a closed home', async () => {
  chmodSync(dir, 0o700);
  const sandbox = new Sandbox({ dir: join(dir, 'my données') });
  // A crashed run's record whose pid now belongs to another process: this one, which would not survive the signal.
  mkdirSync(join(sandbox.dir, 'run'), { recursive: true });
  for (const kind of ['supervisor', 'SIGTERM'])
    writeFileSync(join(sandbox.dir, 'run', `${kind}-${process.pid}-earlier`), '');

  const [port, rpcPort] = [await freePort(), await freePort()];
  const flags = ['--data-dir', 'my données', `--port=${port}`, `--rpc-port=${rpcPort}`, '--no-sample'];
  const env = { LC_ALL: 'xx_XX.ISO-8859-1', DATABASE_URL: 'not for the sandbox' };
  const logFile = join(dir, 'output.log');
  sandbox.process = spawnGatehouse(['dev', ...flags], { logFile, cwd: dir, env });
  try {
    await sandbox.process.ready(async () => existsSync(join(sandbox.dir, 'dev.json')));
    expect(sandbox.info).toMatchObject({ apiUrl: `http://127.0.0.1:${port}`, rpcUrl: `http://127.0.0.1:${rpcPort}` });
    expect((await sandbox.api('GET', '/v1/investors')).items).toEqual([]);
    expect(await sandbox.sql(`select upper('é') as upper`)).toEqual([{ upper: 'É' }]);
    expect(readFileSync(logFile, 'utf8').includes('its files are in')).toBe(process.getuid!() === 0);
  } finally {
    await sandbox.stop();
  }
});

import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packagedPostgresDirectory } from '../../apps/cli/src/sandbox/binaries';
import { startPostgres } from '../../apps/cli/src/sandbox/postgres';
import { sqlClient } from '../support/postgres';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { runGatehouse } from './processes';

const PACKAGED_VERSION = 18;
const { PATH, GATEHOUSE_POSTGRES = '' } = process.env;
const runner = process.getuid!() === 0 ? '"nobody"' : 'this user';

let dir: string;
beforeEach(() => {
  dir = scratchDirectory();
  process.env.GATEHOUSE_POSTGRES = '';
});
afterEach(() => {
  Object.assign(process.env, { PATH, GATEHOUSE_POSTGRES });
  removeDirectory(dir);
});

/** A directory of programs that give a version and otherwise fail, saying who they are. */
function installation(name: string, version: string): string {
  const bin = join(dir, name);
  mkdirSync(bin, { mode: 0o755 });
  const script = `#!/bin/sh\n[ "$1" = --version ] && exec echo "postgres (PostgreSQL) ${version}"\necho ran ${name}; exit 1\n`;
  for (const program of ['postgres', 'initdb']) writeFileSync(join(bin, program), script, { mode: 0o755 });
  return bin;
}

const putOnPath = (...dirs: string[]) => (process.env.PATH = [...dirs, PATH].join(delimiter));
const start = () => startPostgres({ dir: join(dir, 'postgres'), password: 'secret', logFile: join(dir, 'log') });
const dev = (env: Record<string, string>) => runGatehouse(['dev', '--data-dir', dir, '--port=0', '--rpc-port=0'], env);

async function ask(statement: string) {
  const { url, child } = await start();
  const { sql, end } = sqlClient(url);
  try {
    return await sql(statement);
  } finally {
    await end();
    await child.stop();
  }
}

test('the first installed PostgreSQL of version 15 or later makes a new database, also through a link', async () => {
  const links = join(dir, 'links');
  mkdirSync(links, { mode: 0o755 });
  symlinkSync(join(installation('fifteen', '15.0'), 'postgres'), join(links, 'postgres'));
  putOnPath(installation('fourteen', '14.20'), links, installation('sixteen', '16.1'));
  await expect(start()).rejects.toThrow(/ran fifteen$/);
});

test('a database that the package made opens whole after another version is installed', async () => {
  process.env.GATEHOUSE_POSTGRES = 'packaged';
  await ask(`create table kept as select upper('é') as letter`);
  process.env.GATEHOUSE_POSTGRES = '';
  putOnPath(installation('sixteen', '16.1'));
  expect(await ask(`select letter, current_setting('server_version_num')::int / 10000 as version from kept`)).toEqual([
    { letter: 'É', version: PACKAGED_VERSION },
  ]);
});

test('a directory that is named wins over the PATH', async () => {
  putOnPath(installation('sixteen', '16.1'));
  process.env.GATEHOUSE_POSTGRES = packagedPostgresDirectory();
  expect(await ask(`select current_setting('server_version_num')::int / 10000 as version`)).toEqual([
    { version: PACKAGED_VERSION },
  ]);
});

test.each([
  ['is too old', () => installation('fourteen', '14.20')],
  ['does not exist', () => join(dir, 'nothing')],
])('a named directory that %s is refused, and no other is tried', async (_, bin) => {
  expect(await dev({ GATEHOUSE_POSTGRES: bin() })).toEqual({
    ending: 'code 1',
    output:
      `Starting Gatehouse in ${dir}\n` +
      `gatehouse: GATEHOUSE_POSTGRES has no initdb and postgres of PostgreSQL 15 or later that ${runner} can run.\n`,
  });
});

test('a database whose version is no longer installed says which one it needs', async () => {
  const cluster = join(dir, 'postgres', 'data');
  mkdirSync(cluster, { recursive: true });
  writeFileSync(join(cluster, 'PG_VERSION'), '99\n');
  await expect(start()).rejects.toThrow(
    `Cannot find PostgreSQL 99. Install it, or set GATEHOUSE_POSTGRES to its programs' directory. Only that version opens ${cluster}.`,
  );
});

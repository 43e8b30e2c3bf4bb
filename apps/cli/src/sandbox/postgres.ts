import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Client } from 'pg';
import { Child, type ChildOptions, type OnSpawn } from './child';
import { LOOPBACK, freePort } from './ports';
import { type PostgresPrograms, postgresProgramsFor } from './postgres-programs';
import { postgresCanReach, postgresUser, reachableDirectory } from './postgres-user';
import { succeeds } from './wait';

const ROLE = 'gatehouse';
const DATABASE = 'gatehouse';
const FIRST_WITH_BUILTIN_LOCALE = 17;

export interface PostgresOptions {
  /** Where the database lives; its parent must exist. */
  dir: string;
  password: string;
  logFile: string;
  port?: number;
  onSpawn?: OnSpawn;
}

export interface Postgres {
  url: string;
  child: Child;
  /** Where the files are: `dir`, or the place that `dir` links to when PostgreSQL could not reach it. */
  home: string;
  isElsewhere: boolean;
}

type Launch = (program: Pick<ChildOptions, 'name' | 'command' | 'args'>) => Child;

/** Starts PostgreSQL on loopback, creating its cluster and database on first use. */
export async function startPostgres({ dir, password, logFile, port, onSpawn }: PostgresOptions): Promise<Postgres> {
  const home = prepareHome(dir);
  const launch: Launch = (program) => {
    // The caller's locale and PG* variables must not shape the database.
    const env = { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' };
    // SIGINT is PostgreSQL's fast shutdown; after SIGTERM it would wait for every client to leave.
    const child = new Child({ ...program, logFile, env, cwd: home, user: postgresUser, stopSignal: 'SIGINT' });
    onSpawn?.(child);
    return child;
  };

  const cluster = join(home, 'data');
  const programs = postgresProgramsFor(cluster);
  if (!fs.existsSync(cluster)) await createCluster(launch, programs, cluster, password);
  // Left by a crash, it blocks the start as soon as its pid is reused. The caller ensures that no server runs here.
  fs.rmSync(join(cluster, 'postmaster.pid'), { force: true });

  port ??= await freePort();
  const settings = {
    port,
    listen_addresses: LOOPBACK,
    unix_socket_directories: '',
    max_connections: 200,
    // Failed statements and their details would put investors' data in the log.
    log_error_verbosity: 'terse',
    log_min_error_statement: 'panic',
  };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const child = launch({ name: 'PostgreSQL', command: programs.postgres, args: ['-D', cluster, ...flags] });
  const serverUrl = databaseUrlOf(port, password, 'postgres');
  await child.ready(() => succeeds(ensureDatabase(serverUrl)));
  return { url: databaseUrlOf(port, password), child, home, isElsewhere: fs.lstatSync(dir).isSymbolicLink() };
}

/** Names its SSL mode, so that a PGSSLMODE meant for other servers does not apply. */
export function databaseUrlOf(port: number, password: string, database = DATABASE): string {
  return `postgres://${ROLE}:${encodeURIComponent(password)}@${LOOPBACK}:${port}/${database}?sslmode=disable`;
}

function prepareHome(dir: string): string {
  if (!fs.lstatSync(dir, { throwIfNoEntry: false })) {
    if (postgresCanReach(fs.realpathSync(dirname(dir)))) fs.mkdirSync(dir, { mode: 0o700 });
    else fs.symlinkSync(fs.mkdtempSync(join(reachableDirectory(), 'gatehouse-database-')), dir);
  }
  if (!fs.existsSync(dir)) {
    throw new Error(`The database at ${fs.readlinkSync(dir)} is gone. Remove ${dirname(dir)} to start afresh.`);
  }
  const home = fs.realpathSync(dir);
  if (postgresUser && fs.statSync(home).uid !== postgresUser.uid) {
    for (const name of fs.readdirSync(home, { recursive: true, encoding: 'utf8' })) handOver(join(home, name));
    handOver(home);
  }
  if (!postgresCanReach(home)) {
    throw new Error(`PostgreSQL runs as "nobody", who cannot enter ${home}. Move the data directory to where it can.`);
  }
  return home;
}

function handOver(path: string): void {
  if (postgresUser) fs.lchownSync(path, postgresUser.uid, postgresUser.gid);
}

/** The cluster gets its name only when it is whole, so an interrupted first start leaves nothing half made. */
async function createCluster(
  launch: Launch,
  programs: PostgresPrograms,
  cluster: string,
  password: string,
): Promise<void> {
  const draft = `${cluster}.draft`;
  const passwordFile = `${cluster}.password`;
  for (const leftover of [draft, passwordFile]) fs.rmSync(leftover, { recursive: true, force: true });
  fs.writeFileSync(passwordFile, password, { mode: 0o600, flag: 'wx' });
  handOver(passwordFile);
  const access = [`--username=${ROLE}`, `--pwfile=${passwordFile}`, '--auth=scram-sha-256'];
  const unicodeLetters =
    programs.version >= FIRST_WITH_BUILTIN_LOCALE
      ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8']
      : [`--lc-ctype=${process.platform === 'darwin' ? 'UTF-8' : 'C.UTF-8'}`];
  const args = ['-D', draft, '--no-sync', ...access, '--encoding=UTF8', '--locale=C', ...unicodeLetters];
  await launch({ name: 'initdb', command: programs.initdb, args }).finished();
  fs.rmSync(passwordFile);
  fs.renameSync(draft, cluster);
}

async function ensureDatabase(serverUrl: string): Promise<void> {
  const client = new Client({ connectionString: serverUrl, connectionTimeoutMillis: 5000 });
  // A lost connection also rejects the call in progress, which is where it is handled.
  client.on('error', () => undefined);
  try {
    await client.connect();
    const { rowCount } = await client.query('select from pg_database where datname = $1', [DATABASE]);
    if (!rowCount) await client.query(`create database ${DATABASE}`);
  } finally {
    await client.end();
  }
}

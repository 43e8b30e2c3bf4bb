import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { packagedPostgresDirectory } from './binaries';
import { postgresUser } from './postgres-user';

const OLDEST_VERSION = 15;
/** Debian and Ubuntu keep a server's programs here, by version, and off the PATH. */
const DEBIAN_ROOT = '/usr/lib/postgresql';
const PROBE_MS = 10_000;

export interface PostgresPrograms {
  initdb: string;
  postgres: string;
  /** The major version. */
  version: number;
}

/**
 * The PostgreSQL to run on a cluster. One that is installed comes first, since the machine's owner chose its builder
 * and keeps it patched; the npm package is a third party's copy. A cluster opens only with the version that made it.
 */
export function postgresProgramsFor(cluster: string): PostgresPrograms {
  const needed = versionOfCluster(cluster);
  const choice = process.env.GATEHOUSE_POSTGRES;
  for (const dir of candidateDirectories(choice)) {
    const programs = programsIn(dir);
    if (programs && (needed ? programs.version === needed : programs.version >= OLDEST_VERSION)) return programs;
  }
  const wanted = `PostgreSQL ${needed ?? `${OLDEST_VERSION} or later`}`;
  const runner = postgresUser ? '"nobody"' : 'this user';
  const problem = choice
    ? `GATEHOUSE_POSTGRES has no initdb and postgres of ${wanted} that ${runner} can run.`
    : `Cannot find ${wanted}. Install it, or set GATEHOUSE_POSTGRES to its programs' directory.`;
  throw new Error(needed ? `${problem} Only that version opens ${cluster}.` : problem);
}

function versionOfCluster(cluster: string): number | undefined {
  const file = join(cluster, 'PG_VERSION');
  return fs.existsSync(file) ? Number.parseInt(fs.readFileSync(file, 'utf8'), 10) : undefined;
}

/** Lazy, because the package's programs may have to be copied before they can run. */
function* candidateDirectories(choice?: string): Generator<string> {
  if (!choice) yield* installedDirectories();
  yield !choice || choice === 'packaged' ? packagedPostgresDirectory() : resolve(choice);
}

function installedDirectories(): string[] {
  const onPath = (process.env.PATH ?? '').split(delimiter).filter((dir) => isAbsolute(dir));
  const versions = fs.existsSync(DEBIAN_ROOT) ? fs.readdirSync(DEBIAN_ROOT) : [];
  const newestFirst = versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  return [...onPath, ...newestFirst.map((version) => join(DEBIAN_ROOT, version, 'bin'))];
}

function programsIn(dir: string): PostgresPrograms | undefined {
  if (!fs.existsSync(join(dir, 'postgres'))) return undefined;
  // A directory on the PATH may hold only a link; initdb lives beside its target.
  const postgres = fs.realpathSync(join(dir, 'postgres'));
  const initdb = join(dirname(postgres), 'initdb');
  if (!fs.existsSync(initdb)) return undefined;
  const probe = spawnSync(postgres, ['--version'], { ...postgresUser, cwd: '/', encoding: 'utf8', timeout: PROBE_MS });
  const version = probe.status === 0 ? /\(PostgreSQL\) (\d+)/.exec(probe.stdout)?.[1] : undefined;
  return version ? { initdb, postgres, version: Number(version) } : undefined;
}

import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Child, STOP_SECONDS, type StopSignal } from '../sandbox/child';
import { processIdentity } from '../sandbox/process-identity';
import { succeeds, until } from '../sandbox/wait';

const RECORD = /^(supervisor|SIGINT|SIGTERM)-(\d+)-(\w+)$/;
const CLAIM_ATTEMPTS = 5;

/** The supervisor, or a child under the signal that stops it. */
type Kind = 'supervisor' | StopSignal;

interface ProcessRecord {
  kind: Kind;
  pid: number;
  isRunning(): boolean;
}

/**
 * The processes that use a data directory, one empty file each. A record counts only while the very process that it
 * names is running, so a crash leaves no stale lock, and a reused pid is never signalled.
 */
export class ProcessRecords {
  constructor(private readonly dir: string) {
    mkdirSync(dir, { recursive: true, mode: 0o700 });
  }

  /** Makes this process the only supervisor. It signs before it looks, so of two rivals at least one sees the other. */
  async claim(): Promise<() => void> {
    for (let attempt = 1; ; attempt++) {
      const release = this.add('supervisor', process.pid);
      const rival = this.running().find(({ kind, pid }) => kind === 'supervisor' && pid !== process.pid);
      if (!rival) return release;
      release();
      if (attempt === CLAIM_ATTEMPTS) {
        const dataDir = dirname(this.dir);
        throw new Error(
          `The data directory ${dataDir} is in use by process ${rival.pid}. Stop it, or pass another --data-dir.`,
        );
      }
      await sleep(Math.random() * 100);
    }
  }

  track(child: Child): void {
    if (child.pid !== undefined) void child.exited.then(this.add(child.stopSignal, child.pid));
  }

  /** The children of a supervisor that was killed stop by themselves; this waits for them, and ends any that do not. */
  async stopOrphans(): Promise<void> {
    await Promise.all(
      this.running().map(async (orphan) => {
        if (orphan.kind === 'supervisor') return;
        const stopped = await succeeds(end(orphan, orphan.kind));
        if (!stopped) await end(orphan, 'SIGKILL');
      }),
    );
  }

  private add(kind: Kind, pid: number): () => void {
    const file = join(this.dir, `${kind}-${pid}-${processIdentity(pid)}`);
    writeFileSync(file, '');
    return () => rmSync(file, { force: true });
  }

  /** Also clears away the records of processes that have ended. */
  private running(): ProcessRecord[] {
    return readdirSync(this.dir).flatMap((name) => {
      const [, kind, pid, identity] = RECORD.exec(name) ?? [];
      if (!kind) return [];
      const isRunning = (): boolean => processIdentity(Number(pid)) === identity;
      if (isRunning()) return [{ kind: kind as Kind, pid: Number(pid), isRunning }];
      rmSync(join(this.dir, name), { force: true });
      return [];
    });
  }
}

async function end(orphan: ProcessRecord, signal: NodeJS.Signals): Promise<void> {
  try {
    if (orphan.isRunning()) process.kill(orphan.pid, signal);
  } catch (error) {
    if (orphan.isRunning()) throw error;
  }
  await until(`process ${orphan.pid} to end`, () => !orphan.isRunning(), STOP_SECONDS);
}

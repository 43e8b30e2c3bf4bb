import 'reflect-metadata';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectMigrated, dataSourceOptions } from '@gatehouse/domain/database';
import { findReindexTarget, type ReindexOptions, reindexProgress, requestReindex } from '@gatehouse/domain/worker';
import { print } from './output';

const LOOK_EVERY_MS = 200;
const TELL_EVERY_MS = 5000;
const WAIT_FOR_WORKER_MS = 20_000;

export async function reindex(databaseUrl: string, options: ReindexOptions): Promise<void> {
  const dataSource = await connectMigrated(dataSourceOptions(databaseUrl));
  try {
    const target = await findReindexTarget(dataSource.manager, options);
    await requestReindex(dataSource.manager, target);
    const asked = Date.now();
    for (let told = asked; ; await sleep(LOOK_EVERY_MS)) {
      const { waiting, blocksLeft } = await reindexProgress(dataSource.manager, target.network);
      if (!waiting && blocksLeft === null) return print('The ledger is rebuilt.');
      if (waiting && Date.now() - asked > WAIT_FOR_WORKER_MS) {
        throw new Error(`No worker is working on ${target.network}. The request is stored for the next one.`);
      }
      if (!waiting && Date.now() - told > TELL_EVERY_MS) {
        print(`${blocksLeft} blocks to go`);
        told = Date.now();
      }
    }
  } finally {
    await dataSource.destroy();
  }
}

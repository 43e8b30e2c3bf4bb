import { Command } from 'commander';
import { readSettings } from '@gatehouse/domain/settings';
import { serve } from '../lifecycle';

export const workerCommand = new Command('worker')
  .description('mirror policies and facts to the networks, and index their logs')
  .action(async () => {
    const settings = readSettings(process.env);
    const { startWorker } = await import('../../../worker/src/index.js');
    await serve(() => startWorker(settings));
  });

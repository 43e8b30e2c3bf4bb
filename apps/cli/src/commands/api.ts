import { Command } from 'commander';
import { readSettings } from '@gatehouse/domain/settings';
import { serve } from '../lifecycle';

export const apiCommand = new Command('api')
  .description('serve the HTTP API and Swagger UI, configured by environment')
  .action(async () => {
    const settings = readSettings(process.env);
    const { startApi } = await import('../../../api/src/index.js');
    await serve(() => startApi(settings));
  });

import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { readSettings } from '@gatehouse/domain/settings';
import { serve } from '../lifecycle';

export const apiCommand = new Command('api')
  .description('serve the HTTP API and Swagger UI, configured by environment')
  .action(async () => {
    const settings = readSettings(process.env);
    // With memory to spare, V8 lets the heap grow fourfold before it collects, which an import would show.
    setFlagsFromString('--heap-growing-percent=70');
    const { startApi } = await import('../../../api/src/index.js');
    await serve(() => startApi(settings));
  });

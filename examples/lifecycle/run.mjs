import { parseArgs } from 'node:util';
import { findSandbox } from './api.mjs';

try {
  const { values } = parseArgs({ options: { 'data-dir': { type: 'string', default: '.gatehouse' } } });
  const sandbox = await findSandbox(values['data-dir']);
  // Imported late, so that a clone with nothing installed yet is told to start the sandbox, which installs it.
  const { runLifecycle } = await import('./lifecycle.mjs');
  await runLifecycle(sandbox);
} catch (error) {
  console.error(error.shortMessage ?? error.message);
  process.exitCode = 1;
}

import { describeError } from '../output';
import { freePort } from '../sandbox/ports';

export interface Ports {
  api: number;
  rpc: number;
  database: number;
}

/** Settles the ports before anything starts; they then stay the same when a process is restarted. */
export async function choosePorts(port: number, rpcPort: number): Promise<Ports> {
  if (port !== 0 && port === rpcPort) throw new Error(`--port and --rpc-port are both ${port}. Give each its own.`);
  const ports = {
    api: await check(port, '--port'),
    rpc: await check(rpcPort, '--rpc-port'),
    database: await freePort(),
  };
  const areDistinct = new Set(Object.values(ports)).size === Object.keys(ports).length;
  return areDistinct ? ports : choosePorts(port, rpcPort);
}

async function check(port: number, flag: string): Promise<number> {
  try {
    return await freePort(port);
  } catch (cause) {
    const isBusy = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const fault = isBusy ? 'is already in use' : `cannot be used (${describeError(cause)})`;
    throw new Error(`Port ${port} ${fault}. Pass another ${flag}, or 0 for a free one.`, { cause });
  }
}

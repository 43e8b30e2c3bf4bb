import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Sandbox } from './sandbox';

declare global {
  var stopSharedSandbox: () => Promise<void>;
}

const SHARED_SETTINGS = {
  // It ends up with hundreds of issuers, and comparing them all over and over would keep a core busy.
  GATEHOUSE_NETWORK_LOCAL_COMPARE_EVERY_MS: '3600000',
  // A walk over all routes would else begin a rotation, which reaches every other test's issuer.
  GATEHOUSE_NETWORK_LOCAL_NEXT_OPERATORS: '',
};

/**
 * Test files run in processes of their own. The first that needs the shared sandbox asks this small server to start
 * it, so a run of pure tests starts nothing.
 */
export default async function setUp(): Promise<void> {
  let starting: Promise<Sandbox> | undefined;
  const starter = createServer((_request, response) => {
    (starting ??= Sandbox.start({ env: SHARED_SETTINGS })).then(
      ({ dir }) => response.end(dir),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(starter.listen(0, '127.0.0.1'), 'listening');
  process.env.GATEHOUSE_TEST_STARTER = `http://127.0.0.1:${(starter.address() as AddressInfo).port}`;

  globalThis.stopSharedSandbox = async () => {
    starter.close();
    starter.closeAllConnections();
    const sandbox = await starting?.catch(() => undefined);
    await sandbox?.stop();
  };
}

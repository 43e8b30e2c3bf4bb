import type { ChainClient } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import type { Logger } from '../common';
import type { NetworkSettings } from '../settings';

/** What the one worker that holds a network's lock works with. */
export interface NetworkSession {
  network: NetworkSettings;
  /** The address that the worker signs with. */
  operator: string;
  client: ChainClient;
  /** Bound to the connection that holds the lock, so a worker that has lost the lock can no longer write. */
  manager: EntityManager;
  logger: Logger;
}

/** Work that cannot go on until something outside changes. It is kept, and tried again. */
export class MustWait extends Error {}

import type { EntityManager } from 'typeorm';

/** Who asks for a change, as the audit log will name them. */
export interface Actor {
  issuerId: string;
  /** The id of an API key, or `worker`. */
  id: string;
  name: string;
  /** Runs in the change's own transaction, so that an idempotent answer is stored with the change or not at all. */
  beforeCommit?: (manager: EntityManager, answer: object) => Promise<void>;
}

export function workerActor(issuerId: string): Actor {
  return { issuerId, id: 'worker', name: 'worker' };
}

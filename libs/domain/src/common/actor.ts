import type { EntityManager } from 'typeorm';

/** Checks on a change, made in its transaction and under the issuer's lock. An error rolls it back. */
export interface Oversight {
  before(manager: EntityManager): Promise<void>;
  /** Sees the audit entries before they are written. */
  after(
    manager: EntityManager,
    records: readonly { action: string; subject: string; details: object }[],
  ): Promise<void>;
}

/** Who asks for a change, as the audit log will name them. */
export interface Actor {
  issuerId: string;
  /** The id of an API key or a signed-in user, or `worker`. */
  id: string;
  name: string;
  /** The symbol of the one token that it may see. */
  token?: string;
  oversight?: Oversight;
  /** Runs under the issuer's lock before anything is written, and throws if the caller's precondition fails. */
  beforeWrite?: (manager: EntityManager) => Promise<void>;
  /** Runs in the change's own transaction, so that an idempotent answer is stored with the change or not at all. */
  beforeCommit?: (manager: EntityManager, answer: object) => Promise<void>;
}

export const WORKER_ID = 'worker';

export function workerActor(issuerId: string): Actor {
  return { issuerId, id: WORKER_ID, name: 'worker' };
}

import type { Block, ContractCall } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import type { ChainObserver } from '../indexer';
import type { WorkKind } from '../operations';
import type { Task } from '../tasks';
import type { Submission } from './sender';

/** A planned call of one lane. */
export interface Delivery extends ContractCall {
  gas: bigint;
  registryId: string;
  kind: WorkKind;
  taskIds: string[];
  /** False: its tasks are planned again afterwards. */
  completes: boolean;
  /** For a deployment, the last address that gets code. */
  creates?: string;
  /** What people who sign it should read, where the calldata does not tell. */
  changes?: string[];
  /** Runs in the database transaction that stores it. */
  onSigned: (manager: EntityManager) => Promise<void>;
}

/** A way to get the operator's calls onto the chain. Each is stored before anyone else learns of it. */
export interface Signer extends ChainObserver {
  readonly via: 'key' | 'fireblocks' | 'safe';
  /** Why what it was given is not moving. */
  readonly trouble?: string;
  /** A key sends creation transactions. The others can only call, and name a CREATE2 proxy that creates for them. */
  readonly creation: { send(submission: Submission, head: Block): Promise<void> } | { deployer: string };
  /** Only where people sign, and may take days. */
  readonly proposals?: Proposals;

  submit(delivery: Delivery, head: Block): Promise<void>;
  /** Looks after what is in flight, and tells whether a receipt is expected soon. `head` is indexed. */
  tend(head: Block): Promise<boolean>;
}

export interface Proposals {
  /** Call it before tasks are planned. Withdraws the files that could undo them, and tells whether there were any. */
  makeWayFor(registryId: string, tasks: Task[]): Promise<boolean>;
  /** Has tasks wait for a file that does nothing but void the withdrawn ones. */
  offerVoiding(registryId: string, taskIds: string[]): Promise<void>;
}

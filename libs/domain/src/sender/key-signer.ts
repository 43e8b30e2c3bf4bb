import type { Block, Stretch } from '@gatehouse/chain';
import type { BaseWallet } from 'ethers';
import type { EntityManager } from 'typeorm';
import type { NetworkSession } from '../networks';
import { Sender, type Submission } from './sender';
import type { Delivery, Signer } from './signer';
import { Tracker } from './tracker';

/** A private key in the worker's memory: nonces, fees and broadcasts are all its own business. */
export class KeySigner implements Signer {
  readonly via = 'key';
  readonly creation = {
    send: (submission: Submission, head: Block): Promise<void> => this.sender.submit(submission, head),
  };
  private readonly sender: Sender;
  private readonly tracker: Tracker;

  constructor(session: NetworkSession, wallet: BaseWallet) {
    this.sender = new Sender(session, wallet);
    this.tracker = new Tracker(session, this.sender);
  }

  get trouble(): string | undefined {
    return this.tracker.trouble;
  }

  submit(delivery: Delivery, head: Block): Promise<void> {
    return this.sender.submit(delivery, head);
  }

  tend(head: Block): Promise<boolean> {
    return this.tracker.tend(head);
  }

  onBlocks(manager: EntityManager, stretch: Stretch): Promise<void> {
    return this.tracker.onBlocks(manager, stretch);
  }

  onReorg(manager: EntityManager, ancestor: number): Promise<void> {
    return this.tracker.onReorg(manager, ancestor);
  }
}

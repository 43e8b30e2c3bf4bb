import { Injectable } from '@nestjs/common';
import type { IdentityEvent } from '@gatehouse/providers';
import type { Change } from '../changes';
import type { IdentityVendorName } from './vendors';

export type ReceivedIdentityEvent = IdentityEvent & { vendor: IdentityVendorName };
type Listener = (change: Change, event: ReceivedIdentityEvent) => Promise<void>;

/** Tells other features of vendors' webhooks, in the transaction that stores them: if a listener fails, the vendor resends. */
@Injectable()
export class IdentityEvents {
  private readonly listeners: Listener[] = [];

  listen(listener: Listener): void {
    this.listeners.push(listener);
  }

  async tell(change: Change, event: ReceivedIdentityEvent): Promise<void> {
    for (const listener of this.listeners) await listener(change, event);
  }
}

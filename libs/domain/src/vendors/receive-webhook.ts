import { createHash } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type IdentityEvent, type SignedRequest, WebhookRefused } from '@gatehouse/providers';
import { DataSource } from 'typeorm';
import { Changes } from '../changes';
import { DomainError } from '../common';
import { sql } from '../database';
import { enabledAccounts, vendorSubject } from './account';
import { IdentityEvents } from './identity-events';
import { VendorCalls } from './vendor-calls';
import type { IdentityVendorName } from './vendors';

/** Vendors stop resending within days. A repeat after this would only cause one more read. */
const REMEMBERED_DAYS = 30;

export const RECEIPTS = ['stored', 'repeated', 'ignored'] as const;

export interface Receipt {
  status: (typeof RECEIPTS)[number];
}

export class ReceiveIdentityWebhook extends Command<Receipt> {
  constructor(
    readonly issuerId: string,
    readonly vendor: IdentityVendorName,
    readonly request: SignedRequest,
  ) {
    super();
  }
}

/** The same for an issuer or an account that does not exist, so that a stranger learns nothing. */
function badSignature(): DomainError {
  const message = "The body is not signed with the webhook secret of this issuer's enabled account at this vendor.";
  return new DomainError('unauthenticated', 'bad-signature', message);
}

@CommandHandler(ReceiveIdentityWebhook)
export class ReceiveIdentityWebhookHandler implements ICommandHandler<ReceiveIdentityWebhook> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly calls: VendorCalls,
    private readonly events: IdentityEvents,
  ) {}

  async execute(command: ReceiveIdentityWebhook): Promise<Receipt> {
    const { issuerId, vendor, request } = command;
    const event = await this.verify(command);
    if (!event) return { status: 'ignored' };
    return this.changes.run<Receipt>({ issuerId, id: vendor, name: vendor }, async (change) => {
      const { type, occurredAt } = event;
      const stored = await sql(
        change.manager,
        `insert into identity_event (issuer_id, vendor, body_hash, type, occurred_at) values ($1, $2, $3, $4, $5)
         on conflict do nothing returning 1`,
        [issuerId, vendor, createHash('sha256').update(request.bytes).digest(), type, occurredAt],
      );
      if (stored.length === 0) return { status: 'repeated' };
      await sql(
        change.manager,
        'delete from identity_event where issuer_id = $1 and received_at < now() - make_interval(days => $2)',
        [issuerId, REMEMBERED_DAYS],
      );
      change.audit('vendor.event-received', vendorSubject(vendor), { type, occurredAt: occurredAt?.toISOString() });
      await this.events.tell(change, { ...event, vendor });
      return { status: 'stored' };
    });
  }

  private async verify({ issuerId, vendor, request }: ReceiveIdentityWebhook): Promise<IdentityEvent | null> {
    const [account] = await enabledAccounts(this.dataSource.manager, issuerId, 'identity');
    if (account?.vendor !== vendor) throw badSignature();
    try {
      return this.calls.adapterOf<'identity'>(account).readWebhook(request);
    } catch (error) {
      if (!(error instanceof WebhookRefused)) throw error;
      if (error.code === 'bad-signature') throw badSignature();
      throw new DomainError('refused', error.code === 'malformed' ? 'malformed-event' : error.code, error.message);
    }
  }
}

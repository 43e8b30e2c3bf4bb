import { DAY } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Changes } from '../changes';
import { type Logger, messageOf, workerActor } from '../common';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import type { Settings } from '../settings';
import { webhookSubject } from './endpoint';
import {
  type DueDelivery,
  LEASE_MS,
  type LeasedEndpoint,
  readDue,
  recordAttempt,
  releaseLease,
  renewLease,
} from './outbox';
import { post, type PostResult } from './post';
import { signedHeaders } from './signature';

const POSTS_AT_ONCE = 8;
const RENEW_EVERY_MS = LEASE_MS / 4;
/** Retries that failed together come back up to a tenth later, and so not all at once. */
const JITTER = 0.1;
const GONE = 410;

export interface CourierParts {
  manager: EntityManager;
  changes: Changes;
  settings: Settings;
  logger: Logger;
}

/** One turn at a leased endpoint: posts a few of its due deliveries side by side, and records how each went. */
export class Courier {
  private readonly abandoned = new AbortController();

  constructor(
    private readonly parts: CourierParts,
    private readonly endpoint: LeasedEndpoint,
  ) {}

  /** Breaks off the posts under way. They count as no attempt, and are due for whoever has the next turn. */
  abandon(): void {
    this.abandoned.abort();
  }

  async run(): Promise<void> {
    const { manager } = this.parts;
    // Without a renewal the lease runs out, and another worker would post the same deliveries beside this one.
    const expiry = setTimeout(() => this.abandon(), LEASE_MS);
    const renew = async (): Promise<unknown> =>
      (await renewLease(manager, this.endpoint)) ? expiry.refresh() : this.abandon();
    const renewals = setInterval(() => void renew().catch(() => undefined), RENEW_EVERY_MS);
    try {
      const due = await readDue(manager, this.endpoint.id, POSTS_AT_ONCE);
      const outcomes = await Promise.allSettled(due.map((delivery) => this.attempt(delivery)));
      const failure = outcomes.find((outcome) => outcome.status === 'rejected');
      if (failure) throw failure.reason;
    } finally {
      clearInterval(renewals);
      clearTimeout(expiry);
    }
    await releaseLease(manager, this.endpoint);
  }

  private async attempt(delivery: DueDelivery): Promise<void> {
    const { manager, settings, logger } = this.parts;
    const started = new Date();
    const { status, error, retryAfterSeconds = 0 } = await this.send(delivery);
    if (status === null && this.abandoned.signal.aborted) return;

    const attempt = { at: started.toISOString(), status, error, ms: Date.now() - started.getTime() };
    const arrived = status !== null && status >= 200 && status < 300;
    const gap = arrived || status === GONE ? undefined : settings.webhooks.retrySeconds[delivery.failures];
    const inSeconds =
      gap === undefined ? null : Math.max(gap * (1 + Math.random() * JITTER), Math.min(retryAfterSeconds, DAY));
    const outcome = arrived ? 'delivered' : gap === undefined ? 'failed' : 'pending';
    if (status === GONE) await this.disable();
    await recordAttempt(manager, delivery, attempt, { status: outcome, inSeconds });

    const { id: endpointId, issuerId } = this.endpoint;
    logger[arrived ? 'debug' : 'warn'](
      { issuerId, endpointId, eventId: delivery.id, status, error, outcome },
      'webhook',
    );
  }

  private async send({ id, body }: DueDelivery): Promise<PostResult> {
    const { secretKeys, webhooks } = this.parts.settings;
    const { url, sealed, id: endpointId } = this.endpoint;
    try {
      const secrets = sealed.map((secret) => new SecretBox(secretKeys).open(secret, webhookSubject(endpointId)));
      const headers = signedHeaders(secrets, id, Math.floor(Date.now() / 1000), body);
      return await post({ url, headers, body }, webhooks, this.abandoned.signal);
    } catch (error) {
      return { status: null, error: messageOf(error) };
    }
  }

  private async disable(): Promise<void> {
    const { id, issuerId, url } = this.endpoint;
    await this.parts.changes.run(workerActor(issuerId), async (change) => {
      const disabled = await sql(
        change.manager,
        `update webhook_endpoint set enabled = false, disabled_reason = 'It answered 410 Gone.'
         where id = $1 and url = $2 and enabled returning id`,
        [id, url],
      );
      if (disabled.length > 0) change.audit('webhook.disabled', webhookSubject(id), { status: GONE });
      return {};
    });
  }
}

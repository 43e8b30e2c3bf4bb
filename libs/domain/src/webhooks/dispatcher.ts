import { Routine } from '../common';
import { sql } from '../database';
import { SECRET_KEY_VARIABLE } from '../settings';
import { Courier, type CourierParts } from './courier';
import { leaseEndpoints, pruneOutbox } from './outbox';

const LOOK_EVERY_MS = 500;
const PRUNE_EVERY_MS = 3_600_000;
/** A turn holds sockets and no database connection, so many slow endpoints can wait side by side. */
const ENDPOINTS_AT_ONCE = 100;
const GRACE_MS = 5000;

/** Delivers webhooks. Any number may run on one database. */
export class Dispatcher {
  private readonly turns = new Map<Courier, Promise<void>>();
  private readonly routines: Routine[];
  private looking?: Promise<void>;
  private stopping = false;

  constructor(private readonly parts: CourierParts) {
    const { manager, settings, logger } = parts;
    const deliver =
      settings.secretKeys.length > 0 ? (): Promise<void> => this.look() : (): Promise<void> => this.missKey();
    this.routines = [
      new Routine(deliver, LOOK_EVERY_MS, logger),
      new Routine(() => pruneOutbox(manager), PRUNE_EVERY_MS, logger),
    ];
  }

  /** Gives the posts under way a moment to end, and leaves the rest to other workers. */
  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.allSettled([this.looking, ...this.routines.map((routine) => routine.stop())]);
    const timer = setTimeout(() => [...this.turns.keys()].forEach((courier) => courier.abandon()), GRACE_MS);
    await Promise.all(this.turns.values());
    clearTimeout(timer);
  }

  /** Attempts without the key would use up the retries that a worker with it could make. */
  private async missKey(): Promise<void> {
    const waiting = await sql(this.parts.manager, 'select 1 from webhook_endpoint where enabled limit 1');
    if (waiting.length > 0)
      throw new Error(`This worker delivers no webhooks, because ${SECRET_KEY_VARIABLE} is not set.`);
  }

  private look(): Promise<void> {
    return (this.looking ??= this.takeTurns().finally(() => (this.looking = undefined)));
  }

  private async takeTurns(): Promise<void> {
    if (this.stopping) return;
    for (const endpoint of await leaseEndpoints(this.parts.manager, ENDPOINTS_AT_ONCE - this.turns.size)) {
      const courier = new Courier(this.parts, endpoint);
      const turn = courier
        .run()
        .finally(() => this.turns.delete(courier))
        // More may be due, and a backlog should not wait for the next look.
        .then(() => this.look())
        .catch((err: unknown) =>
          this.parts.logger.warn({ err, endpointId: endpoint.id }, 'Delivering webhooks failed'),
        );
      this.turns.set(courier, turn);
    }
  }
}

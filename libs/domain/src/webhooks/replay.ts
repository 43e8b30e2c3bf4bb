import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { findDelivery } from './delivery';
import { findEndpoint, webhookSubject } from './endpoint';

export interface Replayed {
  replayed: number;
}

/** Starts deliveries afresh, with their ids and bodies: one of any status, or those since a time that did not arrive. */
export class Replay extends Command<Replayed> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly which: { deliveryId?: string; since?: number },
  ) {
    super();
  }
}

@CommandHandler(Replay)
export class ReplayHandler implements ICommandHandler<Replay> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id, which: { deliveryId, since = 0 } }: Replay): Promise<Replayed> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      await findEndpoint(manager, issuerId, id);
      if (deliveryId !== undefined) await findDelivery(manager, id, deliveryId);
      const [result = { replayed: 0 }] = await sql<Replayed>(
        manager,
        `with replayed as (
           update webhook_delivery set status = 'pending', next_attempt_at = now(), failures = 0, replays = replays + 1
           where endpoint_id = $1 and (event_id = $2 or $2::text is null
             and status <> 'delivered' and failures > 0 and created_at >= to_timestamp($3))
           returning 1)
         select count(*)::integer as replayed from replayed`,
        [id, deliveryId ?? null, since],
      );
      if (result.replayed > 0) change.audit('webhook.replayed', webhookSubject(id), { ...result, deliveryId });
      return result;
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { newEvent, storeDeliveries } from '../events';
import { type DeliveryView, findDelivery } from './delivery';
import { findEndpoint, webhookSubject } from './endpoint';

/** Queues an event for one endpoint, whatever its filters. */
export class SendTestEvent extends Command<DeliveryView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
  ) {
    super();
  }
}

@CommandHandler(SendTestEvent)
export class SendTestEventHandler implements ICommandHandler<SendTestEvent> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id }: SendTestEvent): Promise<DeliveryView> {
    return this.changes.run(actor, async ({ manager, issuerId }) => {
      await findEndpoint(manager, issuerId, id);
      const event = newEvent({ issuerId }, { action: 'webhook.test', subject: webhookSubject(id), details: {} });
      await storeDeliveries(manager, [{ endpointId: id, ...event }]);
      return findDelivery(manager, id, event.id);
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { auditedFields, type EndpointView, findEndpoint, webhookSubject } from './endpoint';

export class DeleteEndpoint extends Command<EndpointView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
  ) {
    super();
  }
}

@CommandHandler(DeleteEndpoint)
export class DeleteEndpointHandler implements ICommandHandler<DeleteEndpoint> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id }: DeleteEndpoint): Promise<EndpointView> {
    return this.changes.run(actor, async (change) => {
      const endpoint = await findEndpoint(change.manager, change.issuerId, id);
      await sql(change.manager, 'delete from webhook_endpoint where id = $1', [id]);
      change.audit('webhook.deleted', webhookSubject(id), auditedFields(endpoint));
      return endpoint;
    });
  }
}

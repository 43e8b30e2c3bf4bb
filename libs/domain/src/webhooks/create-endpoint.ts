import { randomUUID } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import {
  addSecret,
  auditedFields,
  type EndpointFields,
  type EndpointView,
  findEndpoint,
  MAX_ENDPOINTS,
  requireReachable,
  webhookSubject,
} from './endpoint';

export type EndpointWithSecret = EndpointView & { secret: string };

export class CreateEndpoint extends Command<EndpointWithSecret> {
  constructor(
    readonly actor: Actor,
    readonly fields: Partial<EndpointFields> & { url: string },
  ) {
    super();
  }
}

@CommandHandler(CreateEndpoint)
export class CreateEndpointHandler implements ICommandHandler<CreateEndpoint> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, fields }: CreateEndpoint): Promise<EndpointWithSecret> {
    const { url, description = null, events = ['*'], enabled = true } = fields;
    requireReachable(url, this.settings);
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const id = randomUUID();
      const created = await sql(
        manager,
        `insert into webhook_endpoint (id, issuer_id, url, description, events, enabled)
         select $1, $2, $3, $4, $5, $6 where (select count(*) from webhook_endpoint where issuer_id = $2) < $7
         returning id`,
        [id, issuerId, url, description, events, enabled, MAX_ENDPOINTS],
      );
      if (created.length === 0) {
        throw conflict('too-many-webhooks', `An issuer may have ${MAX_ENDPOINTS} endpoints. Delete one first.`);
      }
      const secret = await addSecret(manager, this.settings, id);
      const endpoint = await findEndpoint(manager, issuerId, id);
      change.audit('webhook.created', webhookSubject(id), auditedFields(endpoint));
      return { ...endpoint, secret };
    });
  }
}

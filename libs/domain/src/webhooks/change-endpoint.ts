import { isDeepStrictEqual } from 'node:util';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import {
  auditedFields,
  type EndpointFields,
  type EndpointView,
  findEndpoint,
  requireReachable,
  webhookSubject,
} from './endpoint';

const FIELDS = ['url', 'description', 'events', 'enabled'] as const;

export class ChangeEndpoint extends Command<EndpointView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly fields: Partial<EndpointFields>,
  ) {
    super();
  }
}

@CommandHandler(ChangeEndpoint)
export class ChangeEndpointHandler implements ICommandHandler<ChangeEndpoint> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, id, fields }: ChangeEndpoint): Promise<EndpointView> {
    if (fields.url !== undefined) requireReachable(fields.url, this.settings);
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const before = await findEndpoint(manager, issuerId, id);
      const changed = FIELDS.filter(
        (name) => fields[name] !== undefined && !isDeepStrictEqual(fields[name], before[name]),
      );
      if (changed.length === 0) return before;

      const {
        url = before.url,
        description = before.description,
        events = before.events,
        enabled = before.enabled,
      } = fields;
      await sql(
        manager,
        `update webhook_endpoint set url = $2, description = $3, events = $4, enabled = $5,
           disabled_reason = case when not $5 then disabled_reason end
         where id = $1`,
        [id, url, description, events, enabled],
      );
      const after = await findEndpoint(manager, issuerId, id);
      change.audit('webhook.changed', webhookSubject(id), {
        changed,
        before: auditedFields(before),
        after: auditedFields(after),
      });
      return after;
    });
  }
}

import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DAY } from '@gatehouse/modules';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import type { EndpointWithSecret } from './create-endpoint';
import { addSecret, findEndpoint, webhookSubject } from './endpoint';

export const LONGEST_OVERLAP = 7 * DAY;
export const MAX_LIVE_SECRETS = 5;

export class RotateSecret extends Command<EndpointWithSecret> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    /** How long the secrets so far go on signing beside the new one. */
    readonly overlapSeconds: number = DAY,
  ) {
    super();
  }
}

@CommandHandler(RotateSecret)
export class RotateSecretHandler implements ICommandHandler<RotateSecret> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, id, overlapSeconds }: RotateSecret): Promise<EndpointWithSecret> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      await findEndpoint(manager, issuerId, id);
      await sql(manager, 'delete from webhook_secret where endpoint_id = $1 and (expires_at <= now() or $2)', [
        id,
        overlapSeconds === 0,
      ]);
      const old = await sql(
        manager,
        `update webhook_secret set expires_at = least(expires_at, now() + $2 * interval '1 second')
         where endpoint_id = $1 returning 1`,
        [id, overlapSeconds],
      );
      if (old.length >= MAX_LIVE_SECRETS) {
        const message = `${MAX_LIVE_SECRETS} secrets sign already. Wait for one to expire, or rotate with overlapSeconds 0.`;
        throw conflict('too-many-secrets', message);
      }
      const secret = await addSecret(manager, this.settings, id);
      change.audit('webhook.secret-rotated', webhookSubject(id), { overlapSeconds });
      return { ...(await findEndpoint(manager, issuerId, id)), secret };
    });
  }
}

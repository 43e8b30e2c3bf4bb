import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { EntityManager } from 'typeorm';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';

/** Five years, whichever leap days fall in them. */
export const DEFAULT_RETENTION_DAYS = 1827;
export const LONGEST_RETENTION_DAYS = 36_500;

export interface Retention {
  days: number;
}

export async function readRetention(manager: EntityManager, issuerId: string): Promise<Retention> {
  const statement = 'select retention_days as days from issuer where id = $1';
  const [issuer] = await sql<{ days: number | null }>(manager, statement, [issuerId]);
  return { days: issuer?.days ?? DEFAULT_RETENTION_DAYS };
}

export class SetRetention extends Command<Retention> {
  constructor(
    readonly actor: Actor,
    readonly days: number,
  ) {
    super();
  }
}

@CommandHandler(SetRetention)
export class SetRetentionHandler implements ICommandHandler<SetRetention> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, days }: SetRetention): Promise<Retention> {
    return this.changes.run(actor, async (change) => {
      const { days: previous } = await readRetention(change.manager, actor.issuerId);
      if (days !== previous) {
        await sql(change.manager, 'update issuer set retention_days = $2 where id = $1', [actor.issuerId, days]);
        change.audit(days < previous ? 'retention.shortened' : 'retention.lengthened', 'retention', { days, previous });
      }
      return { days };
    });
  }
}

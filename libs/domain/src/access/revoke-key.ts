import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { findKey, type KeyView } from './keys';
import { LIVE_KEY, type Principal } from './principal';

export class RevokeKey extends Command<KeyView> {
  constructor(
    readonly actor: Actor,
    readonly revoker: Principal,
    readonly id: string,
    /** Also the keys that it made or was rotated into, and theirs in turn, except the caller's own. */
    readonly descendants = false,
  ) {
    super();
  }
}

@CommandHandler(RevokeKey)
export class RevokeKeyHandler implements ICommandHandler<RevokeKey> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, revoker, id, descendants }: RevokeKey): Promise<KeyView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const { key } = await findKey(manager, issuerId, id);
      const revoked = await sql<{ id: string; roles: string[] }>(
        manager,
        `with recursive line(id, replaced_by) as (
           select id, replaced_by from api_key where id = $2
           union
           select key.id, key.replaced_by from line
           join api_key key on key.created_by = line.id::text or key.id = line.replaced_by
           where $3 and key.issuer_id = $1)
         update api_key set revoked_at = now()
         where id in (select id from line) and revoked_at is null and (id = $2 or id::text <> $4)
         returning id, roles`,
        [issuerId, key.id, descendants, actor.id],
      );
      // A key that was rotated is on its way out, and cannot stand in for the last one.
      const admins = await sql(
        manager,
        `select from api_key where issuer_id = $1 and 'admin' = any(roles) and replaced_by is null and ${LIVE_KEY}`,
        [issuerId],
      );
      if (admins.length === 0 && revoker.kind === 'key' && revoked.some(({ roles }) => roles.includes('admin'))) {
        throw conflict('last-admin-key', 'This is the last key with the role admin. Create another one first.');
      }
      for (const each of revoked) change.audit('key.revoked', `key:${each.id}`);
      return (await findKey(manager, issuerId, id)).key;
    });
  }
}

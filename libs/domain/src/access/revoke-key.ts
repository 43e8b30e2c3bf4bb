import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { isUUID } from 'class-validator';
import { ArrayContains, IsNull, Not } from 'typeorm';
import { Changes } from '../changes';
import { type Actor, conflict, notFound } from '../common';
import { ApiKey, keyView, type KeyView } from './api-key.entity';

export class RevokeKey extends Command<KeyView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
  ) {
    super();
  }
}

@CommandHandler(RevokeKey)
export class RevokeKeyHandler implements ICommandHandler<RevokeKey> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id }: RevokeKey): Promise<KeyView> {
    return this.changes.run(actor, async (change) => {
      const { issuerId } = actor;
      const keys = change.manager.getRepository(ApiKey);
      const key = isUUID(id) ? await keys.findOneBy({ issuerId, id }) : null;
      if (!key) throw notFound('key', id);
      if (key.revokedAt) return keyView(key);

      const otherAdmin = { issuerId, id: Not(key.id), roles: ArrayContains(['admin']), revokedAt: IsNull() };
      if (!(await keys.existsBy(otherAdmin))) {
        throw conflict('last-admin-key', 'This is the last key with the role admin. Create another one first.');
      }
      const revokedAt = new Date();
      await keys.update({ id: key.id }, { revokedAt });
      change.audit('key.revoked', `key:${key.id}`);
      return keyView({ ...key, revokedAt });
    });
  }
}

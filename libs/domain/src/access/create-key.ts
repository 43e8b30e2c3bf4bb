import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { insertKey, type NewKey } from './keys';
import { type Role, ROLES } from './roles';

export class CreateKey extends Command<NewKey> {
  constructor(
    readonly actor: Actor,
    readonly key: { name: string; roles: Role[] },
  ) {
    super();
  }
}

@CommandHandler(CreateKey)
export class CreateKeyHandler implements ICommandHandler<CreateKey> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, key }: CreateKey): Promise<NewKey> {
    const roles = ROLES.filter((role) => key.roles.includes(role));
    return this.changes.run(actor, async (change) => {
      const created = await insertKey(change.manager, {
        issuerId: actor.issuerId,
        name: key.name,
        roles,
        createdBy: actor.id,
      });
      change.audit('key.created', `key:${created.id}`, { roles });
      return created;
    });
  }
}

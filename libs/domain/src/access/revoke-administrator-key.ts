import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { writeAudit } from '../audit';
import { sql } from '../database';
import { type Administrator, findKey, type KeyView } from './keys';

/** The last one may go too: the command line makes another. */
export class RevokeAdministratorKey extends Command<KeyView> {
  constructor(
    readonly administrator: Administrator,
    readonly id: string,
  ) {
    super();
  }
}

@CommandHandler(RevokeAdministratorKey)
export class RevokeAdministratorKeyHandler implements ICommandHandler<RevokeAdministratorKey> {
  constructor(private readonly dataSource: DataSource) {}

  execute({ administrator, id }: RevokeAdministratorKey): Promise<KeyView> {
    return this.dataSource.transaction(async (manager) => {
      const { key } = await findKey(manager, null, id);
      const revoked = await sql(
        manager,
        'update api_key set revoked_at = now() where id = $1 and revoked_at is null returning 1',
        [key.id],
      );
      if (revoked.length > 0) {
        await writeAudit(manager, { issuerId: null, actor: administrator }, [
          { action: 'key.revoked', subject: `key:${key.id}`, details: {} },
        ]);
      }
      return (await findKey(manager, null, id)).key;
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { sql } from '../database';
import { listSubject, lockOwnList } from './list';
import { type ListKeeper, ListWrites } from './list-writes';

export interface ListOverride {
  name: string;
  digest: string;
}

/** Lets in the one content that was refused as shrunken or cut off. The next new version ends the override. */
export class AllowListContent extends Command<ListOverride> {
  constructor(
    readonly keeper: ListKeeper,
    readonly name: string,
    readonly override: { digest: string; reason: string },
  ) {
    super();
  }
}

@CommandHandler(AllowListContent)
export class AllowListContentHandler implements ICommandHandler<AllowListContent> {
  constructor(private readonly writes: ListWrites) {}

  execute({ keeper, name, override: { digest, reason } }: AllowListContent): Promise<ListOverride> {
    return this.writes.run(keeper, async ({ manager, audit }) => {
      const { id } = await lockOwnList(manager, keeper.issuerId, name);
      await sql(
        manager,
        `update screening_list set override_digest = $2,
           refresh_at = case when refresh_failure ->> 'digest' = $2 then now() else refresh_at end where id = $1`,
        [id, digest],
      );
      audit('list.override-allowed', listSubject(name), { list: name, digest, reason });
      return { name, digest };
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { sql } from '../database';
import { NO_CONTENT } from './content';
import { listSubject, lockOwnList } from './list';
import { type ListKeeper, ListWrites } from './list-writes';
import { storeVersion } from './store-version';

export interface RemovedList {
  name: string;
  /** The last version, which is empty. */
  version: number;
}

/** A removal is a version without entries: it opens the same cases as a delisting, and unblocks nobody. */
export class RemoveList extends Command<RemovedList> {
  constructor(
    readonly keeper: ListKeeper,
    readonly name: string,
  ) {
    super();
  }
}

@CommandHandler(RemoveList)
export class RemoveListHandler implements ICommandHandler<RemoveList> {
  constructor(private readonly writes: ListWrites) {}

  execute({ keeper, name }: RemoveList): Promise<RemovedList> {
    return this.writes.run(keeper, async ({ manager, audit }) => {
      const list = await lockOwnList(manager, keeper.issuerId, name);
      const { version } = await storeVersion(manager, list, NO_CONTENT);
      await sql(
        manager,
        `update screening_list set removed = true, checked_at = null, max_age_hours = null, stale_announced = false,
           last_entry_id = null, override_digest = null, source = null, sealed_urls = null, refresh_at = null,
           refresh_failure = null
         where id = $1`,
        [list.id],
      );
      audit('list.removed', listSubject(name), { list: name });
      return { name, version };
    });
  }
}

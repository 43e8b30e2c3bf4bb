import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { sql } from '../database';
import { listSubject, lockOwnList } from './list';
import { type ListKeeper, ListWrites } from './list-writes';
import { ListQueries, type ListView } from './lists.queries';

export class SetListMaxAge extends Command<ListView> {
  constructor(
    readonly keeper: ListKeeper,
    readonly name: string,
    /** Null for the platform's default. */
    readonly maxAgeHours: number | null,
  ) {
    super();
  }
}

@CommandHandler(SetListMaxAge)
export class SetListMaxAgeHandler implements ICommandHandler<SetListMaxAge> {
  constructor(
    private readonly writes: ListWrites,
    private readonly lists: ListQueries,
  ) {}

  execute({ keeper, name, maxAgeHours }: SetListMaxAge): Promise<ListView> {
    return this.writes.run(keeper, async ({ manager, audit }) => {
      const { id, owner } = await lockOwnList(manager, keeper.issuerId, name);
      const named = { issuerId: keeper.issuerId, name, owner };
      const { maxAgeHours: previous } = await this.lists.get(named, manager);
      await sql(manager, 'update screening_list set max_age_hours = $2 where id = $1', [id, maxAgeHours]);
      const list = await this.lists.get(named, manager);
      const action = list.maxAgeHours > previous ? 'list.max-age-raised' : 'list.max-age-set';
      audit(action, listSubject(name), { list: name, maxAgeHours, previous });
      return list;
    });
  }
}

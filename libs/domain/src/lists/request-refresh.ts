import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { conflict } from '../common';
import { sql } from '../database';
import { listSubject, lockOwnList } from './list';
import { type ListKeeper, ListWrites } from './list-writes';
import { ListQueries, type ListView } from './lists.queries';

export class RequestListRefresh extends Command<ListView> {
  constructor(
    readonly keeper: ListKeeper,
    readonly name: string,
  ) {
    super();
  }
}

@CommandHandler(RequestListRefresh)
export class RequestListRefreshHandler implements ICommandHandler<RequestListRefresh> {
  constructor(
    private readonly writes: ListWrites,
    private readonly lists: ListQueries,
  ) {}

  execute({ keeper, name }: RequestListRefresh): Promise<ListView> {
    return this.writes.run(keeper, async ({ manager, audit }) => {
      const { id, owner } = await lockOwnList(manager, keeper.issuerId, name);
      const due = await sql(
        manager,
        'update screening_list set refresh_at = now() where id = $1 and source is not null returning 1',
        [id],
      );
      if (due.length === 0) throw conflict('no-source', `The list ${name} has no source to refresh it from.`);
      audit('list.refresh-requested', listSubject(name), { list: name });
      return this.lists.get({ issuerId: keeper.issuerId, name, owner }, manager);
    });
  }
}

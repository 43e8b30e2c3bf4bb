import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { ListFile, ListFormat } from '@gatehouse/screening';
import type { Accepted } from '../changes';
import { ListLoader, type LoadedList } from './list-loader';
import type { ListKeeper } from './list-writes';

export class LoadList extends Command<Accepted<LoadedList>> {
  constructor(
    readonly keeper: ListKeeper,
    readonly name: string,
    readonly upload: { format: ListFormat; files: ListFile[] },
  ) {
    super();
  }
}

@CommandHandler(LoadList)
export class LoadListHandler implements ICommandHandler<LoadList> {
  constructor(private readonly loader: ListLoader) {}

  execute({ keeper, name, upload }: LoadList): Promise<Accepted<LoadedList>> {
    return this.loader.load(keeper, name, upload);
  }
}

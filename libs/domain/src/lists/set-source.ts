import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { isPlainlyPrivate, NOT_PUBLIC } from '@gatehouse/providers';
import type { ListFormat } from '@gatehouse/screening';
import { invalidInput } from '../common';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { fileNameOf } from './download';
import { ensureList, listSubject, lockOwnList } from './list';
import { type ListKeeper, ListWrites } from './list-writes';
import { ListQueries, type ListSource, type ListView } from './lists.queries';

export const DEFAULT_REFRESH_HOURS = 1;

/** Has the worker fetch a list from now on, or with null no longer. */
export class SetListSource extends Command<ListView> {
  constructor(
    readonly keeper: ListKeeper,
    readonly name: string,
    readonly source: { format: ListFormat; urls: string[]; everyHours?: number } | null,
  ) {
    super();
  }
}

@CommandHandler(SetListSource)
export class SetListSourceHandler implements ICommandHandler<SetListSource> {
  constructor(
    private readonly writes: ListWrites,
    private readonly lists: ListQueries,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ keeper, name, source }: SetListSource): Promise<ListView> {
    const urls = source?.urls.map((url) => new URL(url)) ?? [];
    const faults = urls.flatMap((url, index) =>
      isPlainlyPrivate(url, this.settings.webhooks.allowedRanges)
        ? { path: `urls[${index}]`, message: NOT_PUBLIC }
        : [],
    );
    if (faults.length > 0) throw invalidInput(faults);
    // The rest of a URL often holds a licence key, so only this much is ever shown.
    const shown: ListSource | null = source && {
      format: source.format,
      everyHours: source.everyHours ?? DEFAULT_REFRESH_HOURS,
      files: urls.map((url) => ({ origin: url.origin, file: fileNameOf(url) })),
    };

    return this.writes.run(keeper, async ({ manager, audit }) => {
      const { id, owner } = await (source ? ensureList : lockOwnList)(manager, keeper.issuerId, name);
      const sealed = source && new SecretBox(this.settings.secretKeys).seal(JSON.stringify(urls), listSubject(id));
      await sql(
        manager,
        `update screening_list set source = $2, sealed_urls = $3, refresh_failure = null,
           refresh_at = case when $2::jsonb is not null then now() end where id = $1`,
        [id, shown, sealed],
      );
      audit(source ? 'list.source-set' : 'list.source-removed', listSubject(name), { list: name, ...shown });
      return this.lists.get({ issuerId: keeper.issuerId, name, owner }, manager);
    });
  }
}

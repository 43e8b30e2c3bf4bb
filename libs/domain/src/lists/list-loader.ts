import { Inject, Injectable } from '@nestjs/common';
import type { ListFile, ListFormat } from '@gatehouse/screening';
import type { Accepted } from '../changes';
import { Slots } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import { blockListedWallets } from './block-listed';
import { type ListContent, readContent } from './content';
import { ensureList, type ListOwner, listSubject } from './list';
import { type ListKeeper, type ListWrite, ListWrites } from './list-writes';
import { type StoredVersion, storeVersion } from './store-version';
import { vet } from './suspicion';

/** A list that is being read takes several times its size in memory. */
const READS_AT_ONCE = 2;

export interface LoadedList extends StoredVersion {
  name: string;
  owner: ListOwner;
  entries: number;
  names: number;
  wallets: number;
  warnings: string[];
}

/** The one way in for a list, from an upload and from a URL. */
@Injectable()
export class ListLoader {
  private readonly reads = new Slots(READS_AT_ONCE);

  constructor(
    private readonly writes: ListWrites,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** `first` runs in the load's transaction, and may call it off by throwing. */
  async load(
    keeper: ListKeeper,
    name: string,
    { format, files }: { format: ListFormat; files: ListFile[] },
    first?: (write: ListWrite) => Promise<void>,
  ): Promise<Accepted<LoadedList>> {
    const free = await this.reads.take();
    const content = await readContent(format, files).finally(free);
    return this.writes.run(keeper, async (write) => {
      await first?.(write);
      return this.store(write, keeper.issuerId, name, content);
    });
  }

  private async store(
    { manager, audit, change }: ListWrite,
    issuerId: string | null,
    name: string,
    content: ListContent,
  ): Promise<LoadedList> {
    const list = await ensureList(manager, issuerId, name);
    const vetted = await vet(manager, list, content, this.settings.lists);
    const warnings = [...content.warnings, ...vetted.warnings];
    const stored = await storeVersion(manager, list, { ...content, warnings });
    const isNew = stored.version !== list.version;
    await sql(
      manager,
      `update screening_list set checked_at = now(), last_entry_id = $2,
         override_digest = case when not $3 then override_digest end where id = $1`,
      [list.id, content.lastEntryId, isNew],
    );

    const sizes = { entries: content.entries.size, names: content.names, wallets: content.wallets };
    const { format, digest } = content;
    const details = { list: name, format, digest, ...stored, ...sizes, overridden: vetted.overridden };
    audit(isNew ? 'list.loaded' : 'list.renewed', listSubject(name), details);
    // The worker does the same for each issuer whom the administrator's list serves.
    if (change) await blockListedWallets(change, { ...list, version: stored.version }, this.settings.lists);
    return { name, owner: list.owner, ...stored, ...sizes, warnings };
  }
}

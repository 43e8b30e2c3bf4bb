import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { recordListedWallet } from '../cases';
import { type Change, Changes } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { blockListedWallets, IS_KNOWN_WALLET, ListLookup } from '../lists';
import { SETTINGS, type Settings } from '../settings';
import { dequeue, type Progress, readProgress } from './progress';

/** Each may open a case, and the issuer's other writes wait meanwhile. */
const WALLETS_PER_CHANGE = 50;

/** Blocks listed wallets, and opens a case for each that the issuer knows. Every step may be repeated. */
@Injectable()
export class WalletRescreener {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly lookup: ListLookup,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Gives whether there may be more to do. */
  async step(issuerId: string): Promise<boolean> {
    const lists = await readProgress(this.dataSource.manager, issuerId);
    const due = lists.filter(({ walletsVersion, version }) => walletsVersion < version);
    // Taking the lock also waits out every write that began before the version, and so was not queued.
    for (const list of due)
      await this.write(issuerId, (change) => blockListedWallets(change, list, this.settings.lists));
    for (const list of due) await this.openCases(issuerId, list);
    return this.screenLinked(issuerId);
  }

  private async openCases(issuerId: string, list: Progress): Promise<void> {
    const { manager } = this.dataSource;
    const known = await sql<{ address: string }>(
      manager,
      `select address from (select distinct address from screening_list_wallet where list_id = $2 and since > $3) listed
       where ${IS_KNOWN_WALLET} order by address`,
      [issuerId, list.id, list.walletsVersion],
    );
    for (let start = 0; start < known.length; start += WALLETS_PER_CHANGE) {
      const addresses = known.slice(start, start + WALLETS_PER_CHANGE).map(({ address }) => address);
      await this.write(issuerId, (change) => this.record(change, addresses, [list]));
    }
    await sql(
      manager,
      'update rescreening set wallets_version = $3 where issuer_id = $1 and list_id = $2 and wallets_version = $4',
      [issuerId, list.id, list.version, list.walletsVersion],
    );
  }

  /** Listed wallets that were linked after their list was loaded. */
  private async screenLinked(issuerId: string): Promise<boolean> {
    const queued = await sql<{ id: string; address: string }>(
      this.dataSource.manager,
      'select id, address from wallet_to_screen where issuer_id = $1 order by id limit $2',
      [issuerId, WALLETS_PER_CHANGE],
    );
    if (queued.length === 0) return false;
    await this.write(issuerId, async (change) => {
      const lists = await readProgress(change.manager, issuerId);
      const addresses = queued.map(({ address }) => address);
      await this.record(change, addresses, lists);
      await dequeue(change.manager, 'wallet_to_screen', { issuerId, ids: queued.map(({ id }) => id), seenBy: lists });
    });
    return true;
  }

  private async record(change: Change, addresses: string[], lists: Progress[]): Promise<void> {
    const { items } = await this.lookup.wallets(change.issuerId, addresses, change.manager);
    for (const { address, hits } of items) {
      const applying = hits.filter((hit) => lists.some(({ list, owner }) => list === hit.list && owner === hit.owner));
      await recordListedWallet(change, address, applying);
    }
  }

  private async write(issuerId: string, write: (change: Change) => Promise<void>): Promise<void> {
    await this.changes.run(workerActor(issuerId), (change) => write(change).then(() => ({})));
  }
}

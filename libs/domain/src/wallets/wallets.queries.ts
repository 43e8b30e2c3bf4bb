import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { readWallet, type WalletView } from './wallet';

export type BlockedWallet = Pick<WalletView, 'address' | 'ref'>;

@Injectable()
export class WalletQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, address: string): Promise<WalletView> {
    return inSnapshot(this.dataSource, (manager) => readWallet(manager, issuerId, address));
  }

  /** Wallets with a block of their own. For those of nobody, there is no other way to find them. */
  listBlocked(issuerId: string, request: PageRequest): Promise<Page<BlockedWallet>> {
    return readPage<BlockedWallet>(request, { shape: KEY_SHAPES.text, of: ({ address }) => address }, (after, count) =>
      sql<BlockedWallet>(
        this.dataSource.manager,
        `select address, (select ref from investor where id = investor_id) from wallet
         where issuer_id = $1 and blocked and address > $2 order by address limit $3`,
        [issuerId, after ?? '', count],
      ),
    );
  }
}

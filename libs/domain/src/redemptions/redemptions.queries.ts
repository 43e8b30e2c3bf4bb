import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Page, PageRequest } from '../common';
import { readNewestFirst } from '../database';
import { findToken } from '../tokens';
import {
  findRedemption,
  type Redemption,
  REDEMPTION_COLUMNS,
  REDEMPTION_IS_STUCK,
  type RedemptionStatus,
  redemptionView,
  type RedemptionView,
} from './redemption';
import { findWallet, type WalletView } from './set-wallet';

export interface RedemptionFilter extends PageRequest {
  status?: RedemptionStatus;
  stuck?: boolean;
  transaction?: string;
}

@Injectable()
export class RedemptionQueries {
  constructor(private readonly dataSource: DataSource) {}

  async wallet(issuerId: string, symbol: string): Promise<WalletView> {
    const { manager } = this.dataSource;
    return findWallet(manager, await findToken(manager, issuerId, symbol));
  }

  async get(issuerId: string, symbol: string, id: string): Promise<RedemptionView> {
    const { manager } = this.dataSource;
    return redemptionView(await findRedemption(manager, issuerId, id, (await findToken(manager, issuerId, symbol)).id));
  }

  async list(issuerId: string, symbol: string, filter: RedemptionFilter): Promise<Page<RedemptionView>> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const page = await readNewestFirst<Redemption>(
      manager,
      filter,
      `${REDEMPTION_COLUMNS} from redemption where token_id = $1 and ($2::text is null or status = $2)
         and ($3::boolean is null or ${REDEMPTION_IS_STUCK} = $3) and ($4::text is null or transaction_hash = $4)`,
      [token.id, filter.status ?? null, filter.stuck ?? null, filter.transaction ?? null],
    );
    return { ...page, items: page.items.map(redemptionView) };
  }
}

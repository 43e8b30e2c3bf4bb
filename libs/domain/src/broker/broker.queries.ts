import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Page, PageRequest } from '../common';
import { readNewestFirst, sql } from '../database';
import { findToken } from '../tokens';
import { type Asset, findAsset } from './assets';
import { type BrokerView, findBroker } from './broker';
import { CLIENT_COLUMNS, type ClientView } from './clients';
import {
  findIssuance,
  type Issuance,
  ISSUANCE_COLUMNS,
  ISSUANCE_IS_STUCK,
  type IssuanceStatus,
  issuanceView,
  type IssuanceView,
} from './issuance';

export interface IssuanceFilter extends PageRequest {
  status?: IssuanceStatus;
  stuck?: boolean;
  brokerRequestId?: string;
}

export interface TokenizedAsset {
  underlying: string;
  token: string;
  networks: string[];
}

@Injectable()
export class BrokerQueries {
  constructor(private readonly dataSource: DataSource) {}

  broker(issuerId: string): Promise<BrokerView> {
    return findBroker(this.dataSource.manager, issuerId);
  }

  async asset(issuerId: string, symbol: string): Promise<Asset> {
    const { manager } = this.dataSource;
    return findAsset(manager, await findToken(manager, issuerId, symbol));
  }

  /** Frozen ones too: the broker must still know them to redeem. */
  tokenizedAssets(issuerId: string): Promise<TokenizedAsset[]> {
    return sql(
      this.dataSource.manager,
      `select underlying, symbol as token, array[asset.network] as networks
       from broker_asset asset join token on token.id = token_id where asset.issuer_id = $1 order by symbol`,
      [issuerId],
    );
  }

  clients(issuerId: string, request: PageRequest): Promise<Page<ClientView>> {
    return readNewestFirst(
      this.dataSource.manager,
      request,
      `${CLIENT_COLUMNS} from broker_client where issuer_id = $1`,
      [issuerId],
    );
  }

  async issuance(issuerId: string, id: string): Promise<IssuanceView> {
    return issuanceView(await findIssuance(this.dataSource.manager, issuerId, id));
  }

  async issuances(issuerId: string, filter: IssuanceFilter): Promise<Page<IssuanceView>> {
    const { status = null, stuck = null, brokerRequestId = null } = filter;
    const page = await readNewestFirst<Issuance>(
      this.dataSource.manager,
      filter,
      `${ISSUANCE_COLUMNS} from broker_issuance where issuer_id = $1 and ($2::text is null or status = $2)
         and ($3::boolean is null or ${ISSUANCE_IS_STUCK} = $3) and ($4::text is null or request_id = $4)`,
      [issuerId, status, stuck, brokerRequestId],
    );
    return { ...page, items: page.items.map(issuanceView) };
  }
}

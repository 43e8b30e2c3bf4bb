import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { Networks } from '../networks';
import { readWithLedger } from '../token-contracts';
import { type PreCheck, SettlementJudge } from './pre-check';
import { readSettlements, requireContract, type Settlement, settlementById, type SettlementName } from './settlement';
import { type SettlementView, settlementView } from './settlement-view';

export interface SettlementFilter extends PageRequest {
  /** As the seller or the buyer. */
  wallet?: string;
}

function readOfToken(manager: EntityManager, tokenId: string, filter: SettlementFilter): Promise<Page<Settlement>> {
  return readPage<Settlement>(filter, { shape: KEY_SHAPES.integer, of: ({ position }) => position }, (after, count) =>
    readSettlements(
      manager,
      `token_id = $1 and settlement.position > $2 and ($3::text is null or $3 in (terms ->> 'seller', terms ->> 'buyer'))
       order by settlement.position limit $4`,
      [tokenId, after ?? 0, filter.wallet, count],
    ),
  );
}

@Injectable()
export class SettlementQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
    private readonly judge: SettlementJudge,
  ) {}

  async list(issuerId: string, symbol: string, filter: SettlementFilter): Promise<Page<SettlementView>> {
    const page = await readWithLedger(this.dataSource, issuerId, symbol, (manager, token) =>
      readOfToken(manager, token.id, filter),
    );
    return { ...page, items: page.items.map((settlement) => settlementView(settlement, this.networks)) };
  }

  async get(issuerId: string, name: SettlementName): Promise<SettlementView> {
    return settlementView(await this.find(issuerId, name), this.networks);
  }

  async check(issuerId: string, name: SettlementName): Promise<PreCheck> {
    return this.judge.judge(requireContract(await this.find(issuerId, name)));
  }

  private find(issuerId: string, { symbol, id }: SettlementName): Promise<Settlement> {
    return readWithLedger(this.dataSource, issuerId, symbol, (manager, token) => settlementById(manager, token.id, id));
  }
}

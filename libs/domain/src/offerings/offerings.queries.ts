import { Inject, Injectable } from '@nestjs/common';
import { RpcUnavailable } from '@gatehouse/chain';
import { DataSource } from 'typeorm';
import { DomainError, KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { Networks } from '../networks';
import { SETTINGS, type Settings } from '../settings';
import { rebuildingSql } from '../sync';
import { findHolder, findToken } from '../tokens';
import { contractOf } from './deployed';
import { findOffering, type Offering, type OfferingName } from './offering';
import { formatsOf, type OfferingView, readView, selectViews } from './offering-view';
import { type TradeKind, type TradeRow, type TradeView, tradeViews } from './trades';

export type OfferingDetail = OfferingView & { balance: string | null };
export type ListedTrade = TradeView & { confirmed: boolean };

const TRADE_KEY = { shape: /^\d{1,30}$/, of: ({ key }: TradeRow): string => key };

@Injectable()
export class OfferingQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  view(id: string): Promise<OfferingView> {
    return readView(this.dataSource.manager, id);
  }

  async get(issuerId: string, name: OfferingName): Promise<OfferingDetail> {
    const offering = await findOffering(this.dataSource.manager, issuerId, name);
    return { ...(await this.view(offering.id)), balance: await this.balanceOf(offering) };
  }

  /** Oldest first. */
  async list(issuerId: string, symbol: string, request: PageRequest): Promise<Page<OfferingView>> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const key = { shape: KEY_SHAPES.integer, of: ({ number }: { number: string }): string => number };
    const { items, nextCursor } = await readPage<{ number: string; view: OfferingView }>(request, key, (after, count) =>
      selectViews(manager, 'token.id = $1 and offering.number > $2 order by offering.number limit $3', [
        token.id,
        after ?? 0,
        count,
      ]),
    );
    return { items: items.map(({ view }) => view), nextCursor };
  }

  /** In the chain's order. */
  async trades(
    issuerId: string,
    name: OfferingName,
    kind: TradeKind,
    request: PageRequest & { ref?: string },
  ): Promise<Page<ListedTrade>> {
    return inSnapshot(this.dataSource, async (manager) => {
      const offering = await findOffering(manager, issuerId, name);
      const { ref } = request;
      const holder = ref === undefined ? undefined : await findHolder(manager, issuerId, { symbol: name.symbol, ref });
      const [ledger] = await sql<{ block: number | null; rebuilding: boolean }>(
        manager,
        `select indexed_block::float8 as block, ${rebuildingSql('token')} as rebuilding
         from token join network on network.name = token.network where token.id = $1`,
        [offering.token.id],
      );
      if (ledger?.rebuilding) {
        throw new DomainError('unavailable', 'ledger-rebuilding', "The token's ledger is being read again from logs.");
      }
      const { items, nextCursor } = await readPage(request, TRADE_KEY, (after, count) =>
        sql<TradeRow>(
          manager,
          `select kind, key, value from chain_fact where scope = $1 and kind = $2 and subject = $3 and key > $4
             and ($5::text is null or value ->> 'investor' = $5) order by key limit $6`,
          [offering.token.id, kind, offering.address, after ?? 0, holder?.investorId ?? null, count],
        ),
      );
      const network = this.settings.networks.find((each) => each.name === offering.token.network);
      const finalBlock = (ledger?.block ?? 0) - (network?.confirmations ?? Infinity) + 1;
      const views = await tradeViews(manager, offering, items);
      return { items: views.map((view) => ({ ...view, confirmed: view.block <= finalBlock })), nextCursor };
    });
  }

  /** Logs cannot tell it: anyone may send an ERC-20 to the contract. Null while the chain does not say. */
  private async balanceOf(offering: Offering): Promise<string | null> {
    try {
      const { reader } = await contractOf(this.networks.client(offering.token.network), offering);
      return formatsOf(offering).money(await reader.balance());
    } catch (error) {
      if (error instanceof DomainError || error instanceof RpcUnavailable) return null;
      throw error;
    }
  }
}

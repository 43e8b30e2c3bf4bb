import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { type FieldFault, KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { findInvestor } from '../investors';
import { Networks } from '../networks';
import { addressesOf, type BatchView, NOT_NUMBERED, readBatches } from './batches';
import { type DepositRegistry, findDepositRegistry, readDepositRegistries } from './deposit-registry';
import { shortageOf, type Stock, stockOf } from './stock';

interface Terms {
  token: string | null;
  complianceChecker: string;
  challengePeriod: number;
  cancellers: string[];
  createdAt: Date;
}

export interface DepositRegistryView extends Terms, Stock {
  name: string;
  network: string;
  address: string | null;
  warnBelow: number;
  low: boolean;
  warnings: FieldFault[];
}

export interface AssignmentView {
  index: number;
  depositAddress: string;
  wallet: string;
  ref: string | null;
  block: number;
  transactionHash: string;
  confirmed: boolean;
}

export async function viewOf(manager: EntityManager, deposit: DepositRegistry): Promise<DepositRegistryView> {
  const { id, name, network, address, warnBelow } = deposit;
  const [terms] = (await sql<Terms>(
    manager,
    `select symbol as token, coalesce(checker, contracts ->> 'complianceChecker', manager_address) as "complianceChecker", cancellers,
       coalesce((select value::integer from chain_fact
         where scope = deposit.registry_id and kind = 'deposit.period' and subject = deposit.id::text),
         first_challenge_period) as "challengePeriod", deposit.created_at as "createdAt"
     from deposit_registry deposit left join token on token.id = token_id where deposit.id = $1`,
    [id],
  )) as [Terms];
  const stock = await stockOf(manager, deposit);
  const low = shortageOf(stock, warnBelow) !== null;
  const message = `is low: ${stock.available + stock.challengeable} left. A new batch is usable ${terms.challengePeriod} seconds after it is added`;
  return {
    name,
    network,
    address,
    ...terms,
    ...stock,
    warnBelow,
    low,
    warnings: low ? [{ path: 'available', message }] : [],
  };
}

export async function findBatch(manager: EntityManager, deposit: DepositRegistry, batchId: string): Promise<BatchView> {
  const [batch] = await readBatches(manager, deposit, { batchId, count: 1 });
  if (!batch) throw notFound('batch', batchId);
  return batch;
}

@Injectable()
export class DepositQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
  ) {}

  get(issuerId: string, name: string): Promise<DepositRegistryView> {
    return this.within(issuerId, name, viewOf);
  }

  list(issuerId: string, page: PageRequest): Promise<Page<DepositRegistryView>> {
    return readPage<DepositRegistryView>(page, { shape: KEY_SHAPES.text, of: ({ name }) => name }, (after, count) =>
      inSnapshot(this.dataSource, async (manager) => {
        const condition = 'deposit.issuer_id = $1 and deposit.name > $2 order by deposit.name limit $3';
        const views: DepositRegistryView[] = [];
        for (const deposit of await readDepositRegistries(manager, condition, [issuerId, after ?? '', count])) {
          views.push(await viewOf(manager, deposit));
        }
        return views;
      }),
    );
  }

  batches(issuerId: string, name: string, page: PageRequest): Promise<Page<BatchView>> {
    const key = { shape: KEY_SHAPES.integer, of: ({ number }: BatchView) => String(number ?? NOT_NUMBERED) };
    return this.within(issuerId, name, (manager, deposit) =>
      readPage<BatchView>(page, key, (before, count) => readBatches(manager, deposit, { before, count })),
    );
  }

  batch(issuerId: string, name: string, batchId: string): Promise<BatchView & { addresses: string[] }> {
    return this.within(issuerId, name, async (manager, deposit) => {
      const batch = await findBatch(manager, deposit, batchId);
      return { ...batch, addresses: await addressesOf(manager, deposit, batch) };
    });
  }

  /** A batch that never got on chain is listed nowhere, so only the answer to its own write says what became of it. */
  batchAfterWait(issuerId: string, batch: BatchView): Promise<BatchView> {
    return this.within(issuerId, batch.depositRegistry, async (manager, deposit) => {
      const [found] = await readBatches(manager, deposit, { batchId: batch.id, count: 1 });
      return found ?? { ...batch, status: batch.status === 'withdrawing' ? 'withdrawn' : 'failed' };
    });
  }

  async assignments(
    issuerId: string,
    name: string,
    query: PageRequest & { ref?: string; depositAddress?: string },
  ): Promise<Page<AssignmentView>> {
    const networks = await this.networks.list();
    return this.within(issuerId, name, async (manager, { id, registryId, network }) => {
      const investor = query.ref === undefined ? null : (await findInvestor(manager, issuerId, query.ref)).id;
      const { indexedBlock, confirmations = 1 } = networks.find((known) => known.name === network) ?? {};
      const finalBlock = (indexedBlock ?? 0) - confirmations + 1;
      return readPage<AssignmentView>(
        query,
        { shape: KEY_SHAPES.integer, of: ({ index }) => String(index) },
        (after, count) =>
          sql<AssignmentView>(
            manager,
            `select key::float8 as index, "depositAddress", wallet, block, "transactionHash", block <= $5 as confirmed,
             (select ref from investor known
              where issuer_id = $8 and known.id = least(investor, 9223372036854775807)::bigint) as ref
           from chain_fact, jsonb_to_record(value)
             as fields("depositAddress" text, wallet text, investor numeric, block float8, "transactionHash" text)
           where scope = $1 and kind = 'deposit.assignment' and subject = $2 and key > $3
             and investor = coalesce($6, investor) and lower("depositAddress") = lower(coalesce($7, "depositAddress"))
           order by key limit $4`,
            [registryId, id, after ?? 0, count, finalBlock, investor, query.depositAddress ?? null, issuerId],
          ),
      );
    });
  }

  private within<Result>(
    issuerId: string,
    name: string,
    read: (manager: EntityManager, deposit: DepositRegistry) => Promise<Result>,
  ): Promise<Result> {
    return inSnapshot(this.dataSource, async (manager) =>
      read(manager, await findDepositRegistry(manager, issuerId, name)),
    );
  }
}

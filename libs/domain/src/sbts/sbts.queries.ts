import { Injectable } from '@nestjs/common';
import { NEVER } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';

export const SBT_STATUSES = ['deploying', 'active', 'retiring', 'retired'] as const;

export interface SbtView {
  symbol: string;
  name: string;
  network: string;
  address: string | null;
  require: unknown;
  investorType: string | null;
  status: (typeof SBT_STATUSES)[number];
  inSync: boolean;
  createdAt: Date;
}

export interface SbtHolderView {
  wallet: string;
  ref: string | null;
  expiresAt: string | null;
}

const RETIRED_ON_CHAIN = `exists (select from chain_fact
  where scope = sbt.registry_id and kind = 'sbt.retired' and subject = sbt.number::text)`;

function readSbts(manager: EntityManager, condition: string, values: unknown[]): Promise<SbtView[]> {
  return sql<SbtView>(
    manager,
    `select symbol, name, network, sbt.address, conditions as require, investor_type as "investorType",
       case when ${RETIRED_ON_CHAIN} then 'retired' when retired then 'retiring'
         when sbt.address is null then 'deploying' else 'active' end as status,
       sbt.address is not null
         and not exists (select from chain_task where registry_id = registry.id and status in ('pending', 'submitted')
           and kind in ('sbt.contract', 'sbt.update', 'investor', 'block', 'unblock', 'unlink'))
         and not exists (select from sbt_review where sbt_review.network = registry.network and due_at = 0
           and registry_id = registry.id)
         and not exists (select from drift where registry_id = registry.id and token_id is null and resolved_at is null)
         as "inSync",
       created_at as "createdAt"
     from sbt join registry on registry.id = registry_id where sbt.issuer_id = $1 and ${condition}`,
    values,
  );
}

export async function readSbt(manager: EntityManager, issuerId: string, symbol: string): Promise<SbtView> {
  const [sbt] = await readSbts(manager, 'symbol = $2', [issuerId, symbol]);
  if (!sbt) throw notFound('sbt', symbol);
  return sbt;
}

@Injectable()
export class SbtQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, symbol: string): Promise<SbtView> {
    return readSbt(this.dataSource.manager, issuerId, symbol);
  }

  list(issuerId: string, page: PageRequest): Promise<Page<SbtView>> {
    return readPage<SbtView>(page, { shape: KEY_SHAPES.text, of: ({ symbol }) => symbol }, (after, count) =>
      readSbts(this.dataSource.manager, 'symbol > $2 order by symbol limit $3', [issuerId, after ?? '', count]),
    );
  }

  /** The wallets whose verification has been issued and has not expired, from the indexed ledger. */
  async holders(issuerId: string, symbol: string, page: PageRequest): Promise<Page<SbtHolderView>> {
    await this.get(issuerId, symbol);
    return readPage<SbtHolderView>(
      page,
      { shape: KEY_SHAPES.text, of: ({ wallet }) => wallet },
      async (after, count) => {
        const rows = await sql<Omit<SbtHolderView, 'expiresAt'> & { expiresAt: number }>(
          this.dataSource.manager,
          `select held.wallet, held."expiresAt", (select ref from wallet join investor on investor.id = investor_id
           where wallet.issuer_id = $1 and wallet.address = held.wallet) as ref
         from sbt join registry on registry.id = registry_id left join network on network.name = registry.network
         cross join lateral (
           select subject as wallet, (value ->> 'expiresAt')::float8 as "expiresAt" from chain_fact
           where scope = registry.id and kind = 'sbt.verification' and subject > $3 and key = sbt.number
             and (value ->> 'expiresAt')::bigint > greatest(extract(epoch from now()), indexed_time)
           order by subject limit $4) held
         where sbt.issuer_id = $1 and symbol = $2 and not ${RETIRED_ON_CHAIN} order by held.wallet`,
          [issuerId, symbol, after ?? '', count],
        );
        return rows.map((row) => ({ ...row, expiresAt: row.expiresAt === NEVER ? null : formatTime(row.expiresAt) }));
      },
    );
  }
}

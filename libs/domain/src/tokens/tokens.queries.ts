import { Injectable } from '@nestjs/common';
import { formatAmount, formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import type { StandardName } from '../standards';
import { PAUSED_SQL, SUPPLY_SQL } from './fragments';

export interface TokenContracts {
  token: string;
  complianceChecker: string;
  identityRegistry: string;
  terms: string;
}

export interface AttachmentView {
  standard: StandardName;
  address: string;
  /** Null where no logs are read. */
  fromBlock: number | null;
  /** What the contract still lacks, a sentence each. */
  missing: string[];
  /** Why its ledger cannot be trusted. */
  fault: string | null;
}

export interface TokenView {
  symbol: string;
  name: string;
  isin: string | null;
  decimals: number;
  network: string;
  /** Null until they are deployed. */
  contracts: (Partial<TokenContracts> & Record<string, string>) | null;
  /** Only for a contract that existed before. */
  attach?: AttachmentView;
  supply: string;
  paused: boolean;
  policyVersion: number | null;
  createdAt: string;
}

type TokenRow = Omit<TokenView, 'createdAt' | 'attach'> & { createdAt: number; attach: AttachmentView | null };

async function readTokens(manager: EntityManager, condition: string, values: unknown[]): Promise<TokenView[]> {
  const rows = await sql<TokenRow>(
    manager,
    `select token.symbol, token.name, token.isin, token.decimals, token.network,
       case when standard is not null then token.contracts::json
         when num_nulls(token.address, token.manager_address, token.terms_address, registry.address) = 0 then
         json_build_object('token', token.address, 'complianceChecker', token.manager_address,
           'identityRegistry', registry.address, 'terms', token.terms_address) end as contracts,
       case when standard is not null then json_build_object('standard', standard, 'address', attached_address,
         'fromBlock', from_block, 'missing', coalesce(attachment -> 'missing', '[]'), 'fault', ledger_fault) end as attach,
       ${SUPPLY_SQL} as supply, ${PAUSED_SQL} as paused,
       (select version from policy_activation where id = token.activation_id) as "policyVersion",
       floor(extract(epoch from token.created_at))::float8 as "createdAt"
     from token join registry on registry.id = token.registry_id
     where token.issuer_id = $1 and ${condition}`,
    values,
  );
  return rows.map(({ attach, ...row }) => ({
    ...row,
    ...(attach && { attach }),
    supply: formatAmount(BigInt(row.supply), row.decimals),
    createdAt: formatTime(row.createdAt),
  }));
}

export async function readToken(manager: EntityManager, issuerId: string, symbol: string): Promise<TokenView> {
  const [token] = await readTokens(manager, 'symbol = $2', [issuerId, symbol]);
  if (!token) throw notFound('token', symbol);
  return token;
}

@Injectable()
export class TokenQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, symbol: string): Promise<TokenView> {
    return readToken(this.dataSource.manager, issuerId, symbol);
  }

  list(issuerId: string, page: PageRequest, onlySymbol?: string): Promise<Page<TokenView>> {
    return readPage<TokenView>(page, { shape: KEY_SHAPES.text, of: ({ symbol }) => symbol }, (after, count) =>
      readTokens(this.dataSource.manager, 'symbol > $2 and symbol = coalesce($4, symbol) order by symbol limit $3', [
        issuerId,
        after ?? '',
        count,
        onlySymbol,
      ]),
    );
  }
}

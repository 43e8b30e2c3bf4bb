import { Injectable } from '@nestjs/common';
import { distributorAbi, type Share } from '@gatehouse/chain';
import type { TableFormat } from '@gatehouse/files';
import { formatAmount } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { type ExportedFile, ExportQueries } from '../exports';
import { readWithLedger, wordOfId } from '../token-contracts';
import type { AdjustmentsInput } from './create-distribution';
import {
  type Distribution,
  findDistribution,
  readAdjustments,
  readDistributions,
  requireCalculated,
} from './distribution';
import { type DistributionView, distributionView } from './distribution-view';
import { type ShareRow, SHARES, type ShareStatus, shareValues, withProofs } from './shares';
import { percentOf, statementOf } from './statement';

export interface DistributionName {
  symbol: string;
  id: string;
}

export type DistributionDetail = DistributionView & Required<AdjustmentsInput>;

export interface ShareView extends Pick<
  ShareRow,
  'wallet' | 'balance' | 'gross' | 'tax' | 'net' | 'status' | 'payee' | 'transactionHash'
> {
  index: number;
  ref: string | null;
  withholdingPercent: string;
}

export interface ShareDetail extends ShareView {
  /** The arguments of the contract's `claim`, and the transaction that they make. Null once there is nothing to claim. */
  claim: { id: string; share: Share; proof: string[]; to: string; data: string } | null;
}

export interface ShareFilter extends PageRequest {
  ref?: string;
  status?: ShareStatus;
}

type NamedShare = ShareRow & { ref: string | null };

function readShares(
  manager: EntityManager,
  distribution: Distribution,
  rest: string,
  values: unknown[],
): Promise<NamedShare[]> {
  return sql<NamedShare>(
    manager,
    `select *, (select ref from investor where id = "investorId") from (${SHARES}) shares where ${rest}`,
    [...shareValues(distribution), ...values],
  );
}

function shareView({ token, asset }: Distribution, row: NamedShare): ShareView {
  const { position: index, ref, wallet, status, payee, transactionHash } = row;
  const paid = (units: string): string => formatAmount(BigInt(units), asset.decimals);
  return {
    index,
    ref,
    wallet,
    balance: formatAmount(BigInt(row.balance), token.decimals),
    gross: paid(row.gross),
    withholdingPercent: percentOf(row.taxRate),
    tax: paid(row.tax),
    net: paid(row.net),
    status,
    payee,
    transactionHash,
  };
}

async function spellAdjustments(manager: EntityManager, id: string): Promise<Required<AdjustmentsInput>> {
  const { excludedInvestors, excludedWallets, taxRates } = await readAdjustments(manager, id);
  const investors = await sql<{ id: string; ref: string }>(manager, 'select id, ref from investor where id = any($1)', [
    [...excludedInvestors, ...Object.keys(taxRates.investors)],
  ]);
  const refs = new Map(investors.map((investor) => [investor.id, investor.ref]));
  return {
    exclude: [
      ...excludedInvestors.map((number) => ({ ref: refs.get(number) })),
      ...excludedWallets.map((wallet) => ({ wallet })),
    ],
    withholdingPercent: percentOf(taxRates.others),
    withholding: [
      ...Object.entries(taxRates.investors).map(([number, rate]) => ({
        ref: refs.get(number),
        percent: percentOf(rate),
      })),
      ...Object.entries(taxRates.countries).map(([country, rate]) => ({ country, percent: percentOf(rate) })),
    ],
  };
}

@Injectable()
export class DistributionQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly exports: ExportQueries,
  ) {}

  list(issuerId: string, symbol: string, request: PageRequest): Promise<Page<DistributionView>> {
    return readWithLedger(this.dataSource, issuerId, symbol, async (manager, token) => {
      const { items, nextCursor } = await readPage<Distribution>(
        request,
        { shape: KEY_SHAPES.integer, of: ({ position }) => position },
        (after, count) =>
          readDistributions(
            manager,
            'token_id = $1 and distribution.position > $2 order by distribution.position limit $3',
            [token.id, after ?? 0, count],
          ),
      );
      return { items: items.map(distributionView), nextCursor };
    });
  }

  summary(issuerId: string, name: DistributionName): Promise<DistributionView> {
    return this.readOne(issuerId, name, (_manager, distribution) => Promise.resolve(distributionView(distribution)));
  }

  get(issuerId: string, name: DistributionName): Promise<DistributionDetail> {
    return this.readOne(issuerId, name, async (manager, distribution) => ({
      ...distributionView(distribution),
      ...(await spellAdjustments(manager, distribution.id)),
    }));
  }

  shares(issuerId: string, name: DistributionName, filter: ShareFilter): Promise<Page<ShareView>> {
    return this.readOne(issuerId, name, (manager, distribution) => {
      requireCalculated(distribution);
      return readPage<ShareView>(
        filter,
        { shape: KEY_SHAPES.integer, of: ({ index }) => String(index) },
        async (after, count) => {
          const rows = await readShares(
            manager,
            distribution,
            `position > $6::bigint and ($7::text is null or status = $7)
           and ($8::text is null or "investorId" = (select id from investor where issuer_id = $1 and ref = $8))
           order by position limit $9`,
            [after ?? -1, filter.status, filter.ref, count],
          );
          return rows.map((row) => shareView(distribution, row));
        },
      );
    });
  }

  share(issuerId: string, name: DistributionName, wallet: string): Promise<ShareDetail> {
    return this.readOne(issuerId, name, async (manager, distribution) => {
      const { id, contract: to } = requireCalculated(distribution);
      const [row] = await withProofs(manager, id, await readShares(manager, distribution, 'wallet = $6', [wallet]));
      if (!row) throw notFound('share', wallet);
      const view = shareView(distribution, row);
      if (to === null || !['due', 'held-back', 'refused'].includes(row.status)) return { ...view, claim: null };
      const { share, proof } = row;
      const data = distributorAbi.encodeFunctionData('claim', [wordOfId(id), share, proof]);
      return { ...view, claim: { id: wordOfId(id), share, proof, to, data } };
    });
  }

  statement(issuerId: string, name: DistributionName, format: TableFormat): Promise<ExportedFile> {
    return this.readOne(issuerId, name, (_manager, distribution) => {
      const { id, token } = requireCalculated(distribution);
      const file = this.exports.stream('statement', format, statementOf(distribution), {
        issuerId,
        token: () => token,
      });
      return Promise.resolve({ ...file, name: `${token.symbol}-distribution-${id}.${format}` });
    });
  }

  private readOne<Answer>(
    issuerId: string,
    { symbol, id }: DistributionName,
    read: (manager: EntityManager, distribution: Distribution) => Promise<Answer>,
  ): Promise<Answer> {
    return readWithLedger(this.dataSource, issuerId, symbol, async (manager, token) =>
      read(manager, await findDistribution(manager, token.id, id)),
    );
  }
}

import { formatAmount, formatPercent } from '@gatehouse/modules';
import { type CellFormat, type ExportKind, plain, tokens } from '../exports';
import { pastFactsSql } from '../history';
import type { Distribution } from './distribution';
import { SHARES, shareValues } from './shares';

export function percentOf(rate: string): string {
  return formatPercent(BigInt(rate)).replace('%', '');
}

/** One row for each wallet that held the token. Names are today's, and countries those of the record date. */
export function statementOf(distribution: Distribution): ExportKind {
  const { token, asset, recordDate } = distribution;
  const paid: CellFormat = (units) => formatAmount(BigInt(units as string), asset.decimals);
  return {
    columns: {
      isin: plain,
      ref: plain,
      name: plain,
      country: plain,
      wallet: plain,
      balance: tokens,
      currency: plain,
      gross: paid,
      withholdingPercent: (rate) => percentOf(rate as string),
      tax: paid,
      net: paid,
      status: plain,
      payee: plain,
      transactionHash: plain,
    },
    query: () => [
      `select shares.*, "taxRate" as "withholdingPercent", ref, name, facts.country, $7::text as isin, $8::text as currency
       from (${SHARES}) shares
       left join investor on investor.id = shares."investorId"
       left join ${pastFactsSql('$6')} facts on true
       order by ref, shares.position`,
      [...shareValues(distribution), recordDate, token.isin, asset.symbol ?? asset.address],
    ],
  };
}

import { Injectable } from '@nestjs/common';
import { formatAmount, formatTime } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { type AskedMoment, isPast, Moments, TRANSFER_POLICY_SQL, upToSql } from '../history';
import { findToken } from '../tokens';

export const TRANSFER_KINDS = ['mint', 'transfer', 'burn', 'forced', 'recovery'] as const;

export interface TransferView {
  kind: (typeof TRANSFER_KINDS)[number];
  from: string | null;
  to: string | null;
  /** Whose the wallets are today. */
  fromRef: string | null;
  toRef: string | null;
  amount: string;
  at: string;
  block: number;
  logIndex: number;
  transactionHash: string;
  /** The version that the chain enforced then; null for a policy that was set by hand. */
  policyVersion: number | null;
}

const TRANSFER_KEY = {
  shape: /^\d{1,18}:\d{1,9}$/,
  of: ({ block, logIndex }: TransferView): string => `${block}:${logIndex}`,
};

function refSql(address: string): string {
  return `(select ref from wallet join investor on investor.id = wallet.investor_id
    where wallet.issuer_id = $2 and wallet.address = ${address})`;
}

@Injectable()
export class TransferQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly moments: Moments,
  ) {}

  /** Every change of a balance that the ledger has, in the chain's order or against it. */
  async list(
    issuerId: string,
    symbol: string,
    page: PageRequest & AskedMoment & { order?: 'asc' | 'desc' },
  ): Promise<Page<TransferView>> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    const until = isPast(page) ? await this.moments.ofToken(this.dataSource.manager, token, page) : null;
    const [beyond, direction] = page.order === 'desc' ? ['<', 'desc'] : ['>', 'asc'];
    return readPage<TransferView>(page, TRANSFER_KEY, async (after, count) => {
      const [block = null, logIndex = null] = after?.split(':') ?? [];
      const rows = await sql<TransferView>(
        this.dataSource.manager,
        `select kind, sender as "from", receiver as "to", ${refSql('sender')} as "fromRef", ${refSql('receiver')} as "toRef",
           amount, time as at, block_number::float8 as block, log_index as "logIndex", transaction_hash as "transactionHash",
           ${TRANSFER_POLICY_SQL} as "policyVersion"
         from transfer where token_id = $1 and ($3::bigint is null or (block_number, log_index) ${beyond} ($3, $4::integer))
           and ($6::bigint is null or ${upToSql('$6', '$7')})
         order by block_number ${direction}, log_index ${direction} limit $5`,
        [token.id, issuerId, block, logIndex, count, until?.at ?? null, until?.block ?? null],
      );
      return rows.map((row) => ({
        ...row,
        amount: formatAmount(BigInt(row.amount), token.decimals),
        at: formatTime(Number(row.at)),
      }));
    });
  }
}

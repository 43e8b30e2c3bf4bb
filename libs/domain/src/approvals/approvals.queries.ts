import { Injectable } from '@nestjs/common';
import { formatAmount, formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { factsSql, findToken, openTasksSql, tokenNow, type TokenRef } from '../tokens';
import {
  APPROVAL_SQL,
  approvalFrom,
  type ApprovalRow,
  readApprovals,
  type StoredApproval,
  type WalletPair,
} from './stored-approvals';

export interface ApprovalView extends WalletPair {
  /** What is left of it. */
  allowance: string;
  expiresAt: string;
  expired: boolean;
  pending: boolean;
}

const PAIR_KEY = { shape: /^(0x[0-9a-fA-F]{40}){2}$/, of: ({ from, to }: WalletPair): string => from + to };

export function approvalView(approval: StoredApproval, decimals: number, now: number): ApprovalView {
  const { from, to, allowance, expiresAt, pending } = approval;
  return {
    from,
    to,
    allowance: formatAmount(allowance, decimals),
    expiresAt: formatTime(expiresAt),
    expired: now >= expiresAt,
    pending,
  };
}

export async function findApproval(manager: EntityManager, token: TokenRef, pair: WalletPair): Promise<StoredApproval> {
  const [approval] = await readApprovals(manager, token, [pair]);
  if (!approval) throw notFound('approval', `${pair.from}/${pair.to}`);
  return approval;
}

@Injectable()
export class ApprovalQueries {
  constructor(private readonly dataSource: DataSource) {}

  async get(issuerId: string, symbol: string, pair: WalletPair): Promise<ApprovalView> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    return approvalView(await findApproval(manager, token, pair), token.decimals, await tokenNow(manager, token));
  }

  async list(issuerId: string, symbol: string, page: PageRequest): Promise<Page<ApprovalView>> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const now = await tokenNow(manager, token);
    return readPage<ApprovalView>(page, PAIR_KEY, async (after, count) => {
      // The first branch of the union gives the key of an indexed approval; an accepted one is found without.
      const rows = await sql<{ approval: ApprovalRow }>(
        manager,
        `select listed.approval from token, lateral (
           select approval from (
             select "from", "to", max(key) as key from (
               select fact.subject as "from", (fact.value->>'to') collate "C" as "to", fact.key from ${factsSql('approval')}
               union all select task.subject, task.payload->>'to', null from ${openTasksSql('approval')}) known
             where ("from", "to") > (left($2, 42), right($2, 42)) group by 1, 2 order by 1, 2) pair,
           lateral (select ${APPROVAL_SQL} as approval offset 0) latest
           where approval->>'allowance' <> '0' order by pair.from, pair.to limit $3) listed
         where token.id = $1`,
        [token.id, after ?? '', count],
      );
      return rows
        .flatMap(({ approval }) => approvalFrom(approval) ?? [])
        .map((it) => approvalView(it, token.decimals, now));
    });
  }
}

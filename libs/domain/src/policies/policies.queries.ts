import { Injectable } from '@nestjs/common';
import { formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { factsSql, findToken, type TokenRef } from '../tokens';
import { PolicyVersion } from './policy.entities';

const VERSION_SHAPE = /^[1-9]\d{0,8}$/;

export const POLICY_STATUSES = ['draft', 'active', 'superseded'] as const;

export interface PolicyView {
  version: number;
  status: (typeof POLICY_STATUSES)[number];
  /** Whether the chain enforces this version, as far as it is indexed. */
  onChain: boolean;
  policy: object;
  createdBy: string;
  createdAt: string;
  /** When it was last activated. */
  activatedAt: string | null;
}

type PolicyRow = Omit<PolicyView, 'createdAt' | 'activatedAt'> & { createdAt: number; activatedAt: number | null };

export async function findVersion(manager: EntityManager, token: TokenRef, version: number): Promise<PolicyVersion> {
  const stored = await manager.findOneBy(PolicyVersion, { tokenId: token.id, version });
  if (!stored) throw notFound('policy', String(version));
  return stored;
}

/** The active policy as its author sent it or, while none is active, the newest draft. */
export async function currentPolicyBody(manager: EntityManager, token: TokenRef): Promise<object | null> {
  const [row] = await sql<{ body: object }>(
    manager,
    `select body from policy join token on token.id = policy.token_id
     left join policy_activation active on active.id = token.activation_id
     where token.id = $1 and policy.version = coalesce(active.version, policy.version)
     order by policy.version desc limit 1`,
    [token.id],
  );
  return row?.body ?? null;
}

@Injectable()
export class PolicyQueries {
  constructor(private readonly dataSource: DataSource) {}

  async get(issuerId: string, symbol: string, version: number): Promise<PolicyView> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    const [view] = await this.read(token, version - 1, 1);
    if (view?.version !== version) throw notFound('policy', String(version));
    return view;
  }

  async list(issuerId: string, symbol: string, page: PageRequest): Promise<Page<PolicyView>> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    return readPage<PolicyView>(page, { shape: VERSION_SHAPE, of: ({ version }) => String(version) }, (after, count) =>
      this.read(token, Number(after), count),
    );
  }

  private async read(token: TokenRef, after: number, count: number): Promise<PolicyView[]> {
    const rows = await sql<PolicyRow>(
      this.dataSource.manager,
      `select policy.version,
         case when used.active then 'active' when used.at is null then 'draft' else 'superseded' end as status,
         exists (select from ${factsSql('policy')} and (fact.value->>'version')::bigint = policy.version) as "onChain",
         policy.body as policy, policy.created_by as "createdBy",
         floor(extract(epoch from policy.created_at))::float8 as "createdAt",
         floor(extract(epoch from used.at))::float8 as "activatedAt"
       from policy join token on token.id = policy.token_id,
       lateral (
         select bool_or(id = token.activation_id) as active, max(created_at) as at from policy_activation
         where token_id = token.id and version = policy.version and not failed) used
       where token.id = $1 and policy.version > $2 order by policy.version limit $3`,
      [token.id, after, count],
    );
    return rows.map((row) => ({
      ...row,
      createdAt: formatTime(row.createdAt),
      activatedAt: row.activatedAt === null ? null : formatTime(row.activatedAt),
    }));
  }
}

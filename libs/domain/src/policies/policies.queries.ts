import { Injectable } from '@nestjs/common';
import { formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage, tagOf } from '../common';
import { sql } from '../database';
import { factsSql, findToken, type TokenRef } from '../tokens';
import { PolicyVersion } from './policy.entities';
import { readSchedules, type ScheduleStatus, type ScheduleView } from './schedules';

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

export async function activeVersion(manager: EntityManager, token: TokenRef): Promise<number | null> {
  const [active] = await sql<{ version: number }>(
    manager,
    'select version from policy_activation where id = (select activation_id from token where id = $1)',
    [token.id],
  );
  return active?.version ?? null;
}

/**
 * Versions never change, so editors can only overwrite each other's choice among them. One tag covers that: it changes
 * with each new version, activation and schedule of the token.
 */
export async function readPolicyTag(
  manager: EntityManager,
  issuerId: string,
  { symbol }: { symbol: string },
): Promise<string | null> {
  const [row] = await sql<{ state: unknown }>(
    manager,
    `select json_build_array(id, activation_id, (select max(version) from policy where token_id = token.id),
       (select json_agg(id order by id) from policy_schedule where token_id = token.id and status = 'scheduled')) as state
     from token where issuer_id = $1 and symbol = $2`,
    [issuerId, symbol],
  );
  return row ? tagOf(row.state) : null;
}

async function readViews(manager: EntityManager, token: TokenRef, after: number, count: number): Promise<PolicyView[]> {
  const rows = await sql<PolicyRow>(
    manager,
    `select policy.version,
         case when used.active then 'active' when used.at is null then 'draft' else 'superseded' end as status,
         exists (select from ${factsSql('policy')} and (fact.value->>'version')::bigint = policy.version)
           or token.standard is not null and exists (select from seen_policy seen
             where seen.token_id = token.id and stands_for_token and seen.version = policy.version) as "onChain",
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

export async function readPolicyView(manager: EntityManager, token: TokenRef, version: number): Promise<PolicyView> {
  const [view] = await readViews(manager, token, version - 1, 1);
  if (view?.version !== version) throw notFound('policy', String(version));
  return view;
}

@Injectable()
export class PolicyQueries {
  constructor(private readonly dataSource: DataSource) {}

  async get(issuerId: string, symbol: string, version: number): Promise<PolicyView> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    return readPolicyView(this.dataSource.manager, token, version);
  }

  async list(issuerId: string, symbol: string, page: PageRequest): Promise<Page<PolicyView>> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    return readPage<PolicyView>(page, { shape: VERSION_SHAPE, of: ({ version }) => String(version) }, (after, count) =>
      readViews(this.dataSource.manager, token, Number(after), count),
    );
  }

  async schedules(
    issuerId: string,
    symbol: string,
    request: PageRequest & { status?: ScheduleStatus },
  ): Promise<Page<ScheduleView>> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const condition = 'id > $2 and status = coalesce($3, status) order by policy_schedule.id limit $4';
    return readPage<ScheduleView>(request, { shape: KEY_SHAPES.integer, of: ({ id }) => String(id) }, (after, count) =>
      readSchedules(manager, token, condition, [after ?? 0, request.status ?? null, count]),
    );
  }
}

import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { OPEN_TASK } from '../sync';
import { findToken, type TokenRef } from '../tokens';
import { type Checker, holdsWanted, IN_USE, missingOf, readCheckers } from './checker';

/** What is known of a mirror's network and of the issuer's registry there. */
interface Surroundings {
  identityRegistry: string | null;
  indexedBlock: number;
  trouble: string | null;
  createdAt: Date;
}

export interface MirrorView extends Surroundings {
  id: string;
  token: string;
  network: string;
  address: string | null;
  deployedByGatehouse: boolean;
  status: Checker['status'];
  inSync: boolean;
  policyVersion: number | null;
  missing: string[];
}

async function viewOf(manager: EntityManager, mirror: Checker): Promise<MirrorView> {
  const { id, symbol: token, network, address, own, status } = mirror;
  const [row] = await sql<Surroundings & { calm: boolean; version: number | null }>(
    manager,
    `select registry.address as "identityRegistry", coalesce(indexed_block, 0)::float8 as "indexedBlock",
       case when network.name is null then 'No worker has reached this network yet.'
         else coalesce(halted, registry.trouble, network.trouble) end as trouble, checker.created_at as "createdAt",
       (select version from seen_policy where contract_id = checker.id) as version,
       halted is null
         and not exists (select from chain_task where registry_id = registry.id and token_id is null and ${OPEN_TASK})
         and not exists (select from drift where registry_id = registry.id and resolved_at is null
           and (token_id is null or token_id = checker.token_id and subject = checker.address)) as calm
     from checker join registry on registry.id = registry_id left join network on network.name = checker.network
     where checker.id = $1`,
    [id],
  );
  if (!row) throw new Error('The mirror has gone.');
  const { calm, version: policyVersion, ...surroundings } = row;
  const inSync = status === 'following' && calm && !mirror.busy && holdsWanted(mirror);
  return {
    id,
    token,
    network,
    address,
    deployedByGatehouse: own,
    status,
    inSync,
    policyVersion,
    missing: missingOf(mirror),
    ...surroundings,
  };
}

export async function findMirror(manager: EntityManager, token: TokenRef, id: string): Promise<Checker> {
  const [mirror] = await readCheckers(manager, 'token_id = $1 and mirror and checker.id::text = lower($2)', [
    token.id,
    id,
  ]);
  if (!mirror) throw notFound('mirror', id);
  return mirror;
}

export async function readMirror(manager: EntityManager, token: TokenRef, id: string): Promise<MirrorView> {
  return viewOf(manager, await findMirror(manager, token, id));
}

@Injectable()
export class MirrorQueries {
  constructor(private readonly dataSource: DataSource) {}

  /** Also one that was removed. */
  get(issuerId: string, symbol: string, id: string): Promise<MirrorView> {
    return inSnapshot(this.dataSource, async (manager) =>
      readMirror(manager, await findToken(manager, issuerId, symbol), id),
    );
  }

  /** Oldest first. Clients poll a token's sync, so for a token without mirrors this is one small statement. */
  async inUse(issuerId: string, symbol: string): Promise<MirrorView[]> {
    const condition = `issuer_id = $1 and symbol = $2 and mirror and ${IN_USE}`;
    const any = `select from token join checker on token_id = token.id where ${condition} limit 1`;
    if ((await sql(this.dataSource.manager, any, [issuerId, symbol])).length === 0) return [];
    return inSnapshot(this.dataSource, async (manager) => {
      const views: MirrorView[] = [];
      for (const mirror of await readCheckers(manager, condition, [issuerId, symbol]))
        views.push(await viewOf(manager, mirror));
      return views;
    });
  }

  async list(issuerId: string, symbol: string, page: PageRequest): Promise<Page<MirrorView>> {
    await findToken(this.dataSource.manager, issuerId, symbol);
    const keyOf = ({ createdAt, id }: MirrorView): string => `${createdAt.toISOString()} ${id}`;
    return readPage<MirrorView>(page, { shape: KEY_SHAPES.text, of: keyOf }, async (after, count) =>
      (await this.inUse(issuerId, symbol))
        .filter((mirror) => keyOf(mirror) > (after ?? ''))
        .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
        .slice(0, count),
    );
  }
}

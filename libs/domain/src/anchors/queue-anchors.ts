import type { Anchored } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { readHead } from '../audit';
import { conflict } from '../common';
import { sql } from '../database';
import { insertOperation, insertTasks, type OperationRef } from '../operations';

export interface AnchorSite {
  registryId: string;
  issuerId: string;
  network: string;
}

export interface NewAnchor {
  site: AnchorSite;
  anchored: Anchored;
  activationId?: string;
  description?: string;
}

export const SITE_COLUMNS = 'registry.id as "registryId", registry.issuer_id as "issuerId", registry.network';

/** The issuer's registries, or its one on `network`. */
export async function findSites(manager: EntityManager, issuerId: string, network?: string): Promise<AnchorSite[]> {
  const sites = await sql<AnchorSite>(
    manager,
    `select ${SITE_COLUMNS} from registry where issuer_id = $1 and ($2::text is null or network = $2) order by network`,
    [issuerId, network ?? null],
  );
  if (sites.length > 0) return sites;
  const where = network === undefined ? 'any network' : `the network ${network}`;
  throw conflict('no-registry', `Anchors are kept beside the issuer's tokens, and it has none on ${where}.`);
}

/** The sites where this hash is neither anchored nor on its way. */
export async function sitesWithout(
  manager: EntityManager,
  sites: AnchorSite[],
  { kind, hash }: Anchored,
): Promise<AnchorSite[]> {
  const having = await sql<{ id: string }>(
    manager,
    `select registry_id as id from anchor join operation on operation.id = operation_id
     where registry_id = any($1) and hash = $2 and kind = $3 and status <> 'failed'`,
    [sites.map(({ registryId }) => registryId), hash, kind],
  );
  return sites.filter(({ registryId }) => !having.some(({ id }) => id === registryId));
}

export async function headToAnchor(manager: EntityManager, issuerId: string): Promise<Anchored> {
  const { sequence, hash } = await readHead(manager, issuerId);
  return { kind: 'audit-head', sequence, hash: `0x${hash}` };
}

/** Writes no audit entry, which would be a new head to anchor. */
export async function queueAnchors(
  manager: EntityManager,
  operation: { id: string; issuerId: string; action: string },
  anchors: NewAnchor[],
): Promise<void> {
  await insertOperation(manager, operation);
  for (const { site, anchored, activationId = null, description = null } of anchors) {
    const sequence = anchored.kind === 'audit-head' ? anchored.sequence : null;
    await sql(
      manager,
      `insert into anchor (registry_id, kind, hash, sequence, activation_id, description, operation_id)
       values ($1, $2, $3, $4, $5, $6, $7) on conflict (activation_id) do update set operation_id = $7`,
      [site.registryId, anchored.kind, anchored.hash, sequence, activationId, description, operation.id],
    );
    await insertTasks(manager, { ...site, operationId: operation.id }, [{ kind: 'anchor', anchored }]);
  }
}

/** The operation that is still taking this hash to the chain, for a repeated request to wait for. */
export async function openAnchoring(
  manager: EntityManager,
  sites: AnchorSite[],
  hash: string,
): Promise<{ operation?: OperationRef }> {
  const [operation] = await sql<OperationRef>(
    manager,
    `select operation.id, status from anchor join operation on operation.id = operation_id
     where registry_id = any($1) and hash = $2 and status not in ('confirmed', 'failed') order by anchor.id desc limit 1`,
    [sites.map(({ registryId }) => registryId), hash],
  );
  return operation ? { operation } : {};
}

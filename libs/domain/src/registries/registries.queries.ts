import { Injectable } from '@nestjs/common';
import { roleName } from '@gatehouse/chain';
import { DataSource, type EntityManager } from 'typeorm';
import { notFound } from '../common';
import { inSnapshot, sql } from '../database';
import { isReadyFor, readControl } from './control';
import { findRegistry } from './registry-ref';

export interface RegistryView {
  network: string;
  address: string | null;
  owner: string | null;
  pendingOwner: string | null;
  handOverOperationId: string | null;
  operator: string | null;
  nextOperator: string | null;
  accounts: { account: string; roles: string[] }[];
}

export interface RotationView {
  network: string;
  operator: string;
  nextOperator: string | null;
  /** Every registry, and every contract of someone else's, would let the next operator work. */
  ready: boolean;
  /** The issuers that are not ready, or where an earlier operator still has to be retired. */
  waiting: { issuerId: string; operationId: string | null }[];
}

export async function readRotation(manager: EntityManager, network: string): Promise<RotationView> {
  const [row] = await sql<Pick<RotationView, 'operator' | 'nextOperator'>>(
    manager,
    'select operator, next_operator as "nextOperator" from network where name = $1',
    [network],
  );
  if (!row) throw notFound('network', network);
  const registries = await sql<{ id: string; issuerId: string; operationId: string | null; lacksGrant: boolean }>(
    manager,
    `select id, issuer_id as "issuerId",
       exists (select from outside_grant
         where outside_grant.network = $1 and registry_id = registry.id and $2::text <> all(holders)) as "lacksGrant",
       (select operation_id from chain_task where registry_id = registry.id and kind in ('successor', 'retire', 'owner')
          and status in ('pending', 'submitted') and (kind <> 'owner' or $2 is not null) order by id limit 1) as "operationId"
     from registry where network = $1 order by issuer_id`,
    [network, row.nextOperator],
  );
  const waiting: RotationView['waiting'] = [];
  for (const { id, lacksGrant, ...issuer } of registries) {
    const waits =
      row.nextOperator === null
        ? issuer.operationId !== null
        : lacksGrant || !isReadyFor(await readControl(manager, id), row.operator, row.nextOperator);
    if (waits) waiting.push(issuer);
  }
  return { network, ...row, ready: row.nextOperator !== null && waiting.length === 0, waiting };
}

@Injectable()
export class RegistryQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, network: string): Promise<RegistryView> {
    return inSnapshot(this.dataSource, async (manager) => {
      const registry = await findRegistry(manager, issuerId, network);
      const { address, owner, nominee, handOver, operator, nextOperator, roles } = registry;
      return {
        network,
        address,
        owner,
        pendingOwner: nominee,
        handOverOperationId: handOver?.operationId ?? null,
        operator,
        nextOperator,
        accounts: [...roles].map(([account, held]) => ({ account, roles: held.map(roleName) })),
      };
    });
  }

  rotation(network: string): Promise<RotationView> {
    return inSnapshot(this.dataSource, (manager) => readRotation(manager, network));
  }
}

import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';
import { type Control, readControl } from './control';

export interface RegistryRef extends Control {
  id: string;
  address: string | null;
  operator: string | null;
  nextOperator: string | null;
}

export async function findRegistry(manager: EntityManager, issuerId: string, network: string): Promise<RegistryRef> {
  const [registry] = await sql<Omit<RegistryRef, keyof Control>>(
    manager,
    `select id, address, operator, next_operator as "nextOperator"
     from registry left join network on network.name = registry.network where issuer_id = $1 and network = $2`,
    [issuerId, network],
  );
  if (!registry) throw notFound('registry', network);
  return { ...registry, ...(await readControl(manager, registry.id)) };
}

export function ownerOf({ owner }: RegistryRef): string {
  if (owner !== null) return owner;
  throw conflict('no-owner', 'The registry has no owner: it is not deployed and indexed yet, or was renounced.');
}

import type { AlpacaAccount } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { type Actor, DomainError } from '../common';
import { sql } from '../database';

export interface Connection extends AlpacaAccount {
  /** Where the broker calls from. */
  cidrs: string[];
}

export interface BrokerView extends Omit<Connection, 'credentials'> {
  previousKeyExpiresAt: Date | null;
  createdAt: Date;
  /** Only in the answer that made it. */
  apiKey?: string;
}

export const ACCOUNT_COLUMNS = 'base_url as "baseUrl", account_id as "accountId", client_id_field as "clientIdField"';

export function brokerActor(issuerId: string): Actor {
  return { issuerId, id: 'broker', name: 'broker' };
}

/** With the URL in it, stored credentials cannot be sent anywhere else. */
export function brokerSealingContext(issuerId: string, baseUrl: string): string {
  return `broker:${issuerId}:${baseUrl}`;
}

export function noBroker(kind: 'not-found' | 'conflict'): DomainError {
  return new DomainError(kind, 'broker-not-found', 'No broker is connected. PUT /v1/broker connects one.');
}

export async function readBroker(manager: EntityManager, issuerId: string): Promise<BrokerView | undefined> {
  const [broker] = await sql<BrokerView>(
    manager,
    `select ${ACCOUNT_COLUMNS}, cidrs, created_at as "createdAt",
       case when previous_until > now() then previous_until end as "previousKeyExpiresAt"
     from broker where issuer_id = $1`,
    [issuerId],
  );
  return broker;
}

export async function findBroker(manager: EntityManager, issuerId: string): Promise<BrokerView> {
  const broker = await readBroker(manager, issuerId);
  if (!broker) throw noBroker('not-found');
  return broker;
}

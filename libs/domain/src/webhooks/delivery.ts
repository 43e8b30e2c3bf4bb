import type { EntityManager } from 'typeorm';
import { notFound } from '../common';
import { sql } from '../database';

export const DELIVERY_STATUSES = ['pending', 'delivered', 'failed'] as const;
export const RETENTION_DAYS = 30;

export interface Attempt {
  at: string;
  status: number | null;
  error: string | null;
  ms: number;
}

export interface DeliveryView {
  /** The header `webhook-id`. */
  id: string;
  type: string;
  status: (typeof DELIVERY_STATUSES)[number];
  createdAt: Date;
  nextAttemptAt: Date | null;
  attempts: Attempt[];
  payload: object;
}

export const DELIVERY_COLUMNS = `event_id as id, type, status, created_at as "createdAt",
  next_attempt_at as "nextAttemptAt", attempts, body::json as payload`;

export async function findDelivery(manager: EntityManager, endpointId: string, id: string): Promise<DeliveryView> {
  const [delivery] = await sql<DeliveryView>(
    manager,
    `select ${DELIVERY_COLUMNS} from webhook_delivery where endpoint_id = $1 and event_id = $2`,
    [endpointId, id],
  );
  if (!delivery) throw notFound('delivery', id);
  return delivery;
}

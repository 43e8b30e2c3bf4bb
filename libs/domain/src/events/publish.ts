import { randomBytes } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/** One change tells of at most this many events of a type one by one. More become a single event that counts them. */
export const MOST_EVENTS_OF_A_TYPE = 100;

/** Members that hold what people typed, where a name can be. They are left out at any depth. */
const FREE_TEXT = new Set(['name', 'matchedName', 'birthDate', 'reason', 'description', 'note', 'comment']);

export interface EventRecord {
  /** The event's type, such as `investor.blocked`. */
  action: string;
  subject: string;
  details: object;
  /** Of an event that ends an operation of its own. It answers one request, and so is never summed up with others. */
  operationId?: string;
}

export interface EventContext {
  /** Null for an act on no issuer, which nobody is told of. */
  issuerId: string | null;
  operationId?: string | null;
}

export interface WebhookEvent {
  id: string;
  type: string;
  body: string;
}

export function newEvent({ issuerId, operationId: ofChange = null }: EventContext, record: EventRecord): WebhookEvent {
  const { action: type, subject, details, operationId = ofChange } = record;
  const id = `msg_${randomBytes(16).toString('hex')}`;
  const payload = { id, type, timestamp: new Date(), data: { issuerId, subject, operationId, details } };
  return { id, type, body: JSON.stringify(payload, (key, value: unknown) => (FREE_TEXT.has(key) ? undefined : value)) };
}

function matches(filter: string, type: string): boolean {
  return filter.endsWith('*') ? type.startsWith(filter.slice(0, -1)) : filter === type;
}

/** In their order, with each type that comes too often summed up at the place of its first. */
function summarized(records: EventRecord[]): { type: string; record: EventRecord }[] {
  const tallies = new Map<string, { count: number; subjects: string[] }>();
  for (const { action, subject } of records) {
    const tally = tallies.get(action) ?? { count: 0, subjects: [] };
    tally.count += 1;
    if (tally.count <= MOST_EVENTS_OF_A_TYPE) tally.subjects.push(subject);
    tallies.set(action, tally);
  }
  const told: { type: string; record: EventRecord }[] = [];
  for (const record of records) {
    const type = record.action;
    const tally = tallies.get(type);
    if (!tally) continue;
    const isBulk = tally.count > MOST_EVENTS_OF_A_TYPE && record.operationId === undefined;
    told.push({ type, record: isBulk ? { action: `${type}.bulk`, subject: 'many', details: tally } : record });
    if (isBulk) tallies.delete(type);
  }
  return told;
}

/** Stores the events for the endpoints that want them. Call it in the transaction of the change that they tell of. */
export async function publishEvents(
  manager: EntityManager,
  context: EventContext,
  records: EventRecord[],
): Promise<void> {
  if (context.issuerId === null || records.length === 0) return;
  // The lock only keeps an endpoint from being deleted under the insert, which would fail the change itself.
  const endpoints = await sql<{ id: string; events: string[] }>(
    manager,
    'select id, events from webhook_endpoint where issuer_id = $1 and enabled for key share',
    [context.issuerId],
  );
  if (endpoints.length === 0) return;
  const deliveries = summarized(records).flatMap(({ type, record }) => {
    const event = newEvent(context, record);
    return endpoints
      .filter(({ events }) => events.some((filter) => matches(filter, type) || filter === event.type))
      .map(({ id }) => ({ endpointId: id, ...event }));
  });
  await storeDeliveries(manager, deliveries);
}

export async function storeDeliveries(
  manager: EntityManager,
  deliveries: (WebhookEvent & { endpointId: string })[],
): Promise<void> {
  if (deliveries.length === 0) return;
  await sql(
    manager,
    `insert into webhook_delivery (endpoint_id, event_id, type, body)
     select * from json_to_recordset($1) as given("endpointId" uuid, id text, type text, body text)`,
    [JSON.stringify(deliveries)],
  );
}

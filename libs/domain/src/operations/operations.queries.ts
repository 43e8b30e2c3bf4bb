import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { SCHEDULED_ANCHORING } from './chain-work';

export const OPERATION_STATUSES = ['pending', 'awaiting-signature', 'submitted', 'confirmed', 'failed'] as const;
export type OperationStatus = (typeof OPERATION_STATUSES)[number];

export interface OperationRef {
  id: string;
  status: OperationStatus;
}

export interface Failure {
  /** `transfer-refused`, `reverted`, or another stable name. */
  code: string;
  message: string;
  /** The policy's reasons, for a refused move. */
  reasons?: object[];
  /** The contract's error, for a revert. */
  error?: { name: string; args: Record<string, string> };
}

export interface OperationView extends OperationRef {
  action: string;
  failure: Failure | null;
  transactions: { network: string; hash: string; status: string; block: number | null }[];
  /** The calls that it waits for a contract's owner to make, in their order. */
  calls: { signer: string; to: string; data: string }[];
  createdAt: Date;
  updatedAt: Date;
}

const COLUMNS = `id, action, status, failure, created_at as "createdAt", updated_at as "updatedAt",
  (select coalesce(json_agg(json_build_object(
      'network', sent.network,
      'hash', coalesce(sent.hash, (select hash from chain_attempt where transaction_id = sent.id order by id desc limit 1)),
      'status', sent.status,
      'block', sent.block_number) order by sent.id), '[]')
   from operation_transaction link join chain_transaction sent on sent.id = link.transaction_id
   where link.operation_id = operation.id
     and (sent.hash is not null or exists (select from chain_attempt where transaction_id = sent.id))) as transactions,
  case when status = 'awaiting-signature' then (
    select coalesce(jsonb_agg(call || jsonb_build_object('signer', owner_call -> 'signer') order by task.id, place), '[]')
    from chain_task task, jsonb_array_elements(owner_call -> 'calls') with ordinality as offered(call, place)
    where operation_id = operation.id and task.status = 'pending') else '[]' end as calls`;

/** With a symbol in that parameter, only the operations that are about that token and nothing else. */
function withinToken(parameter: string): string {
  return `(${parameter}::text is null or not exists (select from chain_task left join token on token.id = token_id
    where operation_id = operation.id and symbol is distinct from ${parameter}))`;
}

const LONGEST_PAUSE_MS = 250;

@Injectable()
export class OperationQueries {
  constructor(private readonly dataSource: DataSource) {}

  async get(issuerId: string, id: string, token?: string): Promise<OperationView> {
    const [operation] = isUUID(id)
      ? await sql<OperationView>(
          this.dataSource.manager,
          `select ${COLUMNS} from operation where issuer_id = $1 and id = $2 and ${withinToken('$3')}`,
          [issuerId, id, token],
        )
      : [];
    if (!operation) throw notFound('operation', id);
    return operation;
  }

  /** Newest first. */
  async list(
    issuerId: string,
    request: PageRequest & { status?: OperationStatus },
    token?: string,
  ): Promise<Page<OperationView>> {
    const page = await readPage<{ position: string; operation: OperationView }>(
      request,
      { shape: KEY_SHAPES.integer, of: ({ position }) => position },
      async (after, count) => {
        const rows = await sql<OperationView & { position: string }>(
          this.dataSource.manager,
          `select position, ${COLUMNS} from operation
           where issuer_id = $1 and ($2::bigint is null or position < $2) and ($3::text is null or status = $3)
             and ${withinToken('$5')}
             and action <> '${SCHEDULED_ANCHORING}'
           order by position desc limit $4`,
          [issuerId, after, request.status ?? null, count, token],
        );
        return rows.map(({ position, ...operation }) => ({ position, operation }));
      },
    );
    return { ...page, items: page.items.map(({ operation }) => operation) };
  }

  /** The operation once it has ended, or as it stands when the time is up or `signal` aborts. */
  async waitFor(issuerId: string, id: string, seconds: number, signal?: AbortSignal): Promise<OperationView> {
    const deadline = Date.now() + seconds * 1000;
    for (let pause = 15; ; pause = Math.min(pause * 1.3, LONGEST_PAUSE_MS)) {
      const operation = await this.get(issuerId, id);
      const ended = operation.status === 'confirmed' || operation.status === 'failed';
      if (ended || signal?.aborted === true || Date.now() >= deadline) return operation;
      await sleep(Math.min(pause, Math.max(0, deadline - Date.now())));
    }
  }
}

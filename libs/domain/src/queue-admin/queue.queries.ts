import { Injectable } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { Networks, type NetworkView } from '../networks';
import type { OperationStatus, WorkKind } from '../operations';

export const OPERATION_STATES = ['failed', 'stuck', 'open'] as const;
export const STUCK_AFTER_SECONDS = 300;
export const TASKS_SHOWN = 100;

export interface QueuedOperation {
  id: string;
  issuerId: string;
  action: string;
  status: OperationStatus;
  failure: { code: string; message: string; error?: object } | null;
  /** Why the worker is waiting. */
  trouble: string | null;
  createdAt: Date;
  updatedAt: Date;
}

export interface QueuedTask {
  id: string;
  kind: WorkKind;
  network: string;
  status: string;
  reverts: number;
  failureCode: string | null;
  /** The last one that was signed for it. */
  transaction: { nonce: number; status: string; hashes: string[] } | null;
}

export interface OperationDetail extends QueuedOperation {
  taskCounts: Record<string, number>;
  /** Those that are not done come first. */
  tasks: QueuedTask[];
}

export interface NetworkLoad extends NetworkView {
  headBlock: number | null;
  workerSeenAt: Date | null;
  halted: boolean;
  pendingTasks: number;
  oldestPendingAt: Date | null;
  transactionsInFlight: number;
}

export interface OperationFilter {
  state?: (typeof OPERATION_STATES)[number];
  stuckAfterSeconds?: number;
  issuerId?: string;
}

/** A policy's reasons speak of investors, who are none of the administrator's business. */
const COLUMNS = `id, issuer_id as "issuerId", action, status,
  case when failure ? 'reasons' then failure - 'reasons' || '{"message": "The policy refused it."}' else failure end as failure,
  (select min(coalesce(network.halted, registry.trouble, network.trouble))
   from registry left join network on network.name = registry.network
   where registry.issuer_id = operation.issuer_id and exists (select from chain_task
     where operation_id = operation.id and registry_id = registry.id and status in ('pending', 'submitted', 'mined'))
  ) as trouble,
  created_at as "createdAt", updated_at as "updatedAt"`;

export async function findOperation(manager: EntityManager, id: string): Promise<OperationDetail> {
  const [operation] = await sql<OperationDetail>(
    manager,
    `select ${COLUMNS},
       (select json_object_agg(status, count)
        from (select status, count(*) from chain_task where operation_id = $1 group by status) counts) as "taskCounts",
       (select json_agg(shown) from (
          select task.id::text, kind, registry.network, task.status, reverts, task.failure ->> 'code' as "failureCode",
            (select json_build_object('nonce', nonce, 'status', sent.status, 'hashes',
               array(select hash from chain_attempt where transaction_id = sent.id order by id))
             from chain_transaction sent where sent.id = task.transaction_id) as transaction
          from chain_task task join registry on registry.id = registry_id
          where operation_id = $1 order by task.status = 'done', task.id limit ${TASKS_SHOWN}) shown) as tasks
     from operation where id = $1`,
    [isUUID(id) ? id : null],
  );
  if (!operation) throw notFound('operation', id);
  return operation;
}

/** The worker's queue across all issuers, for the platform's administrator. */
@Injectable()
export class QueueQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
  ) {}

  get(id: string): Promise<OperationDetail> {
    return findOperation(this.dataSource.manager, id);
  }

  /** Newest first. */
  async list(request: PageRequest & OperationFilter): Promise<Page<QueuedOperation>> {
    const { state, issuerId, stuckAfterSeconds = STUCK_AFTER_SECONDS } = request;
    const page = await readPage<QueuedOperation & { position: string }>(
      request,
      { shape: KEY_SHAPES.integer, of: ({ position }) => position },
      (after, count) =>
        sql(
          this.dataSource.manager,
          `select position, ${COLUMNS} from operation
           where ($1::bigint is null or position < $1) and ($2::uuid is null or issuer_id = $2)
             and ($3::text is null or $3 = 'failed' and status = 'failed'
               or $3 <> 'failed' and status not in ('confirmed', 'failed')
                 and ($3 = 'open' or created_at <= now() - make_interval(secs => $4)))
           order by position desc limit $5`,
          [after, issuerId, state, stuckAfterSeconds, count],
        ),
    );
    return { ...page, items: page.items.map(({ position, ...operation }) => operation) };
  }

  async networkLoads(): Promise<NetworkLoad[]> {
    const loads = (await this.networks.list()).map(async (network) => {
      const [load] = await sql<Omit<NetworkLoad, keyof NetworkView>>(
        this.dataSource.manager,
        `select head_block::float8 as "headBlock", seen_at as "workerSeenAt", halted is not null as halted, queue.*,
           (select count(*)::integer from chain_transaction where network = $1 and status = 'submitted')
             as "transactionsInFlight"
         from (select count(*)::integer as "pendingTasks", min(created_at) as "oldestPendingAt"
               from chain_task join registry on registry.id = registry_id where network = $1 and status = 'pending') queue
         left join network on name = $1`,
        [network.name],
      );
      if (!load) throw new Error('An aggregate gave no row.');
      return { ...network, ...load };
    });
    return Promise.all(loads);
  }
}

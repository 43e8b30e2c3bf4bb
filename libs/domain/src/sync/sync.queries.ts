import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { notFound } from '../common';
import { preparedSql } from '../database';
import { concernsSql, inSyncSql, OPEN_TASK } from './in-sync';

export const DRIFT_SHOWN = 100;

export interface DriftView {
  id: number;
  kind: string;
  subject: string;
  message: string;
  wanted: unknown;
  actual: unknown;
  transactionHash: string | null;
  handling: 'repairing' | 'reported' | 'awaiting-decision';
  operationId: string | null;
  foundAt: string;
}

export interface SyncView {
  inSync: boolean;
  indexedBlock: number;
  headBlock: number;
  /** Accepted operations that are not yet on chain and indexed. */
  pending: number;
  drift: DriftView[];
  driftTotal: number;
  onDrift: 'repair' | 'report';
  trouble: string | null;
}

const CONCERNS_TOKEN = concernsSql('token');

/** Clients poll it, and planning it takes longer than running it. */
const SYNC = {
  name: 'sync',
  text: `select ${inSyncSql('token')} as "inSync",
    coalesce(network.indexed_block, 0)::float8 as "indexedBlock",
    coalesce(network.head_block, 0)::float8 as "headBlock",
    (select count(*)::integer from operation
     where issuer_id = $1 and status not in ('confirmed', 'failed') and exists (select from chain_task
       where operation_id = operation.id and ${CONCERNS_TOKEN} and ${OPEN_TASK} offset 0)) as pending,
    (select coalesce(json_agg(shown), '[]') from (
       select id, kind, case when kind in ('claims', 'holder-dates', 'lockup')
           then (select ref from investor where issuer_id = $1 and id = least(split_part(subject, ' ', 1)::numeric, 9223372036854775807)::bigint)
           else subject end as subject,
         message, wanted, actual, transaction_hash as "transactionHash", handling,
         operation_id as "operationId", to_char(found_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as "foundAt"
       from drift where ${CONCERNS_TOKEN} and resolved_at is null and (token_id is not null or not $4)
          order by id limit $3) shown) as drift,
    (select count(*)::integer from drift where ${CONCERNS_TOKEN} and resolved_at is null) as "driftTotal",
    token.on_drift as "onDrift",
    case when network.name is null then 'No worker has reached this network yet.'
      else coalesce(network.halted, token.ledger_fault, registry.trouble, network.trouble) end as trouble
  from token join registry on registry.id = token.registry_id left join network on network.name = token.network
  where token.issuer_id = $1 and token.symbol = $2`,
};

@Injectable()
export class SyncQueries {
  constructor(private readonly dataSource: DataSource) {}

  /** `ownDriftOnly` counts the drift in investors and roles, which the issuer's tokens share, and does not list it. */
  async of(issuerId: string, symbol: string, ownDriftOnly = false): Promise<SyncView> {
    const [view] = await preparedSql<SyncView>(this.dataSource.manager, SYNC, [
      issuerId,
      symbol,
      DRIFT_SHOWN,
      ownDriftOnly,
    ]);
    if (!view) throw notFound('token', symbol);
    return view;
  }
}

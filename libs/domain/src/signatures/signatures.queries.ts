import { Injectable } from '@nestjs/common';
import { type ContractCall, type SafeBatch, safeBatch } from '@gatehouse/chain';
import { DataSource } from 'typeorm';
import { conflict } from '../common';
import { sql } from '../database';
import { OperationQueries } from '../operations';

/** The Transaction Builder shows a description in one small box. */
const LINES_IN_FILE = 20;

/** Calls that wait for one account on one network. */
export interface SignatureRequest {
  network: string;
  signer: string;
  changes: string[];
  file: SafeBatch;
}

interface Waiting {
  name: string;
  network: string;
  chainId: number;
  signer: string;
  createdAt: number;
  calls: ContractCall[];
  changes: string[];
}

@Injectable()
export class SignatureQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly operations: OperationQueries,
  ) {}

  /** Notes which proposals it hands out: from then on they have to be voided on chain when they go stale. */
  async of(issuerId: string, operationId: string): Promise<SignatureRequest[]> {
    const { id, action } = await this.operations.get(issuerId, operationId);
    const parts = await sql<Waiting>(
      this.dataSource.manager,
      `with offered as (
         update safe_proposal set fetched = true from chain_transaction sent
         where sent.id = safe_proposal.transaction_id and sent.status = 'submitted' and not withdrawn
           and sent.id in (select transaction_id from chain_task where operation_id = $1 and status = 'submitted')
         returning sent.id, 'proposal ' || sent.id as name, network, sender::text as signer, created_at, calls, changes),
       asked as (
         select task.id, $2::text, network, owner_call ->> 'signer', created_at, owner_call -> 'calls', owner_call -> 'changes'
         from chain_task task join registry on registry.id = registry_id
         where operation_id = $1 and status = 'pending' and owner_call is not null)
       select part.name, network, chain_id::float8 as "chainId", signer, calls, changes,
         floor(extract(epoch from created_at) * 1000)::float8 as "createdAt"
       from (table offered union all table asked) part join network on network.name = part.network order by network, id`,
      [id, action],
    );

    const files = new Map<string, Waiting>();
    for (const part of parts) {
      const key = `${part.network} ${part.signer} ${part.name}`;
      const earlier = files.get(key);
      earlier?.calls.push(...part.calls);
      earlier?.changes.push(...part.changes);
      files.set(key, earlier ?? part);
    }
    return [...files.values()].map(({ name, network, signer, changes, ...contents }) => {
      const rest = changes.length > LINES_IN_FILE ? [`and ${changes.length - LINES_IN_FILE} more`] : [];
      const description = [...changes.slice(0, LINES_IN_FILE), ...rest].join('\n');
      const file = safeBatch({ ...contents, safe: signer, name: `Gatehouse: ${name}`, description });
      return { network, signer, changes, file };
    });
  }

  /** The first file that waits, on one network if that is given. */
  async file(issuerId: string, operationId: string, network?: string): Promise<SafeBatch> {
    const request = (await this.of(issuerId, operationId)).find((each) => each.network === (network ?? each.network));
    if (request) return request.file;
    throw conflict('not-awaiting-signature', `The operation awaits no signature${network ? ` on ${network}` : ''}.`);
  }
}

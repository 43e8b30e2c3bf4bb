import type { ContractCall } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { writeAudit } from '../../audit';
import { workerActor } from '../../common';
import { sql } from '../../database';
import { completeTasksOf, requeueTasksOf } from '../../tasks';
import { giveUp } from '../handed-over';

/** SQL that is true of a `safe_proposal` that is off offer, but that someone may hold and could still execute. */
export const STILL_AT_LARGE = 'withdrawn and fetched and voidable and closed_block is null';

export interface Proposal {
  id: string;
  issuerId: string;
  registryId: string;
  /** A kind of work, or `void`. */
  kind: string;
  calls: ContractCall[];
  marker: string;
  marked: string | null;
  creates: string | null;
  voidable: boolean;
  withdrawn: boolean;
  completes: boolean;
  /** None of its tasks waits for it any more, or one of them was cancelled. */
  unwanted: boolean;
}

/** The operator's proposals that are on offer or at large, oldest first. */
export function liveProposals(manager: EntityManager, network: string, operator: string): Promise<Proposal[]> {
  return sql<Proposal>(
    manager,
    `select sent.id, issuer_id as "issuerId", registry.id as "registryId", kind, calls, marker, marked, creates, voidable,
       withdrawn, completes,
       (select coalesce(bool_or(refusal is not null and safe_proposal.kind <> 'void'), true)
        from chain_task where transaction_id = sent.id and status = 'submitted') as unwanted
     from safe_proposal join chain_transaction sent on sent.id = transaction_id join registry on registry.id = safe_proposal.registry_id
     where sent.network = $1 and sender = $2 and closed_block is null and (status = 'submitted' or ${STILL_AT_LARGE})
     order by sent.id`,
    [network, operator],
  );
}

async function audit(manager: EntityManager, proposal: Proposal, action: string, details: object): Promise<void> {
  const { id, issuerId } = proposal;
  await writeAudit(manager, { issuerId, actor: workerActor(issuerId) }, [
    { action, subject: `safe-proposal:${id}`, details },
  ]);
}

/** Takes it off offer, and has its tasks planned again. */
export function withdraw(manager: EntityManager, proposal: Proposal, reason: string): Promise<void> {
  return manager.transaction(async (transaction) => {
    await sql(transaction, 'update safe_proposal set withdrawn = true where transaction_id = $1', [proposal.id]);
    await giveUp(transaction, proposal.id);
    await audit(transaction, proposal, 'safe-proposal.withdrawn', { reason });
  });
}

export interface Closing {
  block: number;
  hash?: string;
  /** The logs that it made. Left out if it was voided, altered, or not seen running. */
  logs?: { first: number; last: number };
}

/** Its step has been used, one way or another. Unless it is known to have run as offered, its tasks are planned again. */
export async function close(manager: EntityManager, proposal: Proposal, closing: Closing): Promise<void> {
  const { block, hash = null, logs } = closing;
  await sql(
    manager,
    'update safe_proposal set closed_block = $2, hash = $3, first_log = $4, last_log = $5 where transaction_id = $1',
    [proposal.id, block, hash, logs?.first ?? null, logs?.last ?? null],
  );
  if (proposal.withdrawn) {
    // Its logs are ours, so only a comparison would show it if it has undone later work.
    if (logs) await sql(manager, 'update registry set compared_at = null where id = $1', [proposal.registryId]);
    await audit(manager, proposal, logs ? 'safe-proposal.executed-late' : 'safe-proposal.voided', {
      transactionHash: hash,
    });
    return;
  }
  await sql(manager, `update chain_transaction set status = 'mined', hash = $2, block_number = $3 where id = $1`, [
    proposal.id,
    hash,
    block,
  ]);
  if (logs && proposal.completes) await completeTasksOf(manager, proposal.id, block);
  else await requeueTasksOf(manager, proposal.id, false);
}

export async function reopenProposals(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    `update safe_proposal set closed_block = null, hash = null, first_log = null, last_log = null
     from registry where registry.id = registry_id and network = $1 and closed_block > $2`,
    [network, ancestor],
  );
}

import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import type { AnyRole, Principal } from '../access';
import type { AuditRecord } from '../audit';
import { type Actor, conflict, notFound } from '../common';
import { sql } from '../database';
import type { Need } from './gate';

export const PROPOSAL_STATUSES = ['pending', 'approved', 'rejected', 'withdrawn', 'expired'] as const;
export type ProposalStatus = (typeof PROPOSAL_STATUSES)[number];

export type Person = Pick<Actor, 'id' | 'name'>;

/** A request as it was sent, to be carried out once it is approved. */
export interface ProposedRequest {
  method: string;
  url: string;
  body?: unknown;
  /** The fields that are left out of `body`, since they hold secrets. */
  withheld?: string[];
  ifMatch?: string;
  file?: { name?: string; size: number; sha256: string };
}

export interface ProposalView {
  id: string;
  status: ProposalStatus;
  token: string | null;
  needs: Need[];
  request: ProposedRequest;
  /** The first of the audit entries that it would make. */
  effects: AuditRecord[];
  effectCount: number;
  proposedBy: Person;
  createdAt: Date;
  expiresAt: Date;
  closedBy: Person | null;
  closedAt: Date | null;
  reason: string | null;
  operationId: string | null;
}

export interface StoredProposal {
  view: ProposalView;
  proposer: Principal;
  /** Those that may make its request. */
  roles: AnyRole[];
  fingerprint: string;
}

/** A proposal expires by the clock, and not only once that has been written down. */
export const STATUS = `case when status = 'pending' and expires_at <= clock_timestamp() then 'expired' else status end`;

export const PROPOSAL_COLUMNS = `id, ${STATUS} as status, token, needs, request, effects, effect_count as "effectCount",
  json_build_object('id', proposer -> 'id', 'name', proposer -> 'name') as "proposedBy",
  created_at as "createdAt", expires_at as "expiresAt", closed_by as "closedBy", closed_at as "closedAt", reason,
  operation_id as "operationId"`;

/** With the actor's issuer in `$1` and its token in `$2`. */
export const VISIBLE = 'issuer_id = $1 and ($2::text is null or token = $2)';

export async function findProposal(manager: EntityManager, actor: Actor, id: string): Promise<StoredProposal> {
  const [row] = await sql<ProposalView & Omit<StoredProposal, 'view'>>(
    manager,
    `select ${PROPOSAL_COLUMNS}, proposer, roles, fingerprint from proposal where ${VISIBLE} and id = $3`,
    [actor.issuerId, actor.token, isUUID(id) ? id : null],
  );
  if (!row) throw notFound('proposal', id);
  const { proposer, roles, fingerprint, ...view } = row;
  const expiresAt = proposer.expiresAt && new Date(proposer.expiresAt);
  return { view, proposer: { ...proposer, expiresAt }, roles, fingerprint };
}

export async function findPending(manager: EntityManager, actor: Actor, id: string): Promise<StoredProposal> {
  const proposal = await findProposal(manager, actor, id);
  const { status } = proposal.view;
  if (status !== 'pending') throw conflict('proposal-closed', `The proposal is ${status}.`, { proposalStatus: status });
  return proposal;
}

export async function close(
  manager: EntityManager,
  actor: Actor,
  id: string,
  outcome: { status: ProposalStatus; reason?: string; operationId?: string },
): Promise<ProposalView> {
  await sql(
    manager,
    `update proposal set status = $2, closed_by = $3, reason = $4, operation_id = $5, closed_at = now(), file = null,
       sealed_fields = null where id = $1`,
    [id, outcome.status, { id: actor.id, name: actor.name }, outcome.reason, outcome.operationId],
  );
  return (await findProposal(manager, actor, id)).view;
}

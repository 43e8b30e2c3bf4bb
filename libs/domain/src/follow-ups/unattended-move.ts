import type { Reason } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import type { IssuerMove } from '../checks';
import { DomainError } from '../common';
import { sql } from '../database';
import { ApprovalNeeded, holdForApproval } from '../four-eyes';
import { acceptMove, moveRecord } from '../moves';
import { requireControls } from '../standards';
import type { TokenRef } from '../tokens';
import type { Cause } from './followed-row';

export function refusalCause(reasons: Reason[]): Cause | undefined {
  if (reasons.length === 0) return undefined;
  return { code: 'transfer-refused', message: reasons.map(({ message }) => message).join(' '), reasons };
}

/** What stops a kind of move whoever the parties are: a suspension, or an attached contract that cannot make it. */
export async function standstillOf(
  manager: EntityManager,
  token: TokenRef,
  kind: IssuerMove['kind'],
): Promise<Cause | undefined> {
  const suspended = await sql(manager, 'select from issuer where id = $1 and suspended_at is not null', [
    token.issuerId,
  ]);
  if (suspended.length > 0) return { code: 'issuer-suspended', message: 'The issuer is suspended.' };
  try {
    if (token.standard) await requireControls(manager, [{ kind, tokenId: token.id }]);
    return undefined;
  } catch (error) {
    if (error instanceof DomainError) return { code: error.code, message: error.message };
    throw error;
  }
}

/**
 * Queues a judged move that a bank's or a broker's message has set off, or gives the cause against it. Four eyes
 * weighs it as it would a person's request. Nobody is there to propose it, so one that needs approval is left for a
 * person to ask for.
 */
export async function acceptUnattendedMove(
  change: Change,
  token: TokenRef,
  move: IssuerMove,
  details: object,
): Promise<Cause | undefined> {
  const standstill = await standstillOf(change.manager, token, move.kind);
  if (standstill) return standstill;
  try {
    // The gate counts a mint as made before it refuses it, and this savepoint takes that back.
    await change.manager.transaction((savepoint) =>
      holdForApproval(savepoint, change.issuerId, [moveRecord(token, move, details)]),
    );
  } catch (error) {
    if (!(error instanceof ApprovalNeeded)) throw error;
    const needs = error.needs.map(({ message }) => message).join(' ');
    return { code: 'approval-needed', message: `Four eyes wants two people for this. ${needs}` };
  }
  await acceptMove(change, token, move, details);
  return undefined;
}

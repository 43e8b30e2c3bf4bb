import type { Approval } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import { sql } from '../database';
import { factsSql, lastOpenTaskSql, type TokenRef, type WriteOutcome } from '../tokens';

export interface WalletPair {
  from: string;
  to: string;
}

export interface StoredApproval extends Approval {
  /** It is accepted, and the ledger does not show it yet. */
  pending: boolean;
}

/** What `APPROVAL_SQL` gives; null or an allowance of 0 is no approval. */
export type ApprovalRow = (Omit<StoredApproval, 'allowance'> & { allowance: string }) | null;

/** Rows named `pair` from the JSON that `pairsJson` makes, for `APPROVAL_SQL`. */
export function pairsSql(parameter: string): string {
  return `json_to_recordset(${parameter}) as pair("from" text, "to" text, key numeric)`;
}

export function pairsJson(pairs: WalletPair[]): string {
  return JSON.stringify(pairs.map(({ from, to }) => ({ from, to, key: BigInt(to).toString() })));
}

/** The approval of the row `pair` in the row `token`: the last one accepted, else the indexed. */
export const APPROVAL_SQL = `coalesce(
  ${lastOpenTaskSql('approval', 'pair.from', `task.payload->>'to' = pair.to`)} || '{"pending": true}',
  (select fact.value || jsonb_build_object('from', fact.subject, 'pending', false)
   from ${factsSql('approval', 'pair.from')} and fact.key = pair.key))`;

export function approvalFrom(row: ApprovalRow): StoredApproval | null {
  if (!row || row.allowance === '0') return null;
  const { from, to, allowance, expiresAt, pending } = row;
  return { from, to, allowance: BigInt(allowance), expiresAt, pending };
}

/** The approval of each pair, in their order. Expired ones count too. */
export async function readApprovals(
  manager: EntityManager,
  token: TokenRef,
  pairs: WalletPair[],
): Promise<(StoredApproval | null)[]> {
  const rows = await sql<{ approval: ApprovalRow }>(
    manager,
    `select ${APPROVAL_SQL} as approval from token, ${pairsSql('$2')} where token.id = $1`,
    [token.id, pairsJson(pairs)],
  );
  const found = rows.flatMap(({ approval }) => approvalFrom(approval) ?? []);
  const byPair = new Map(found.map((approval) => [approval.from + approval.to, approval]));
  return pairs.map(({ from, to }) => byPair.get(from + to) ?? null);
}

/** Queues the approvals that differ from what there is: one entry a pair. An allowance of 0 removes one. */
export async function queueApprovals(change: Change, token: TokenRef, entries: Approval[]): Promise<WriteOutcome[]> {
  const existing = await readApprovals(change.manager, token, entries);
  const outcomes = entries.map(({ allowance, expiresAt }, index): WriteOutcome => {
    const before = existing[index];
    if (!before) return allowance === 0n ? 'unchanged' : 'created';
    return before.allowance === allowance && before.expiresAt === expiresAt ? 'unchanged' : 'updated';
  });
  await change.enqueue(
    entries
      .filter((_, index) => outcomes[index] !== 'unchanged')
      .map(({ from, to, allowance, expiresAt }) => ({
        kind: 'approval',
        tokenId: token.id,
        from,
        to,
        allowance: allowance.toString(),
        expiresAt: allowance === 0n ? 0 : expiresAt,
      })),
  );
  return outcomes;
}

// Pieces of SQL for statements that have the row `token` in scope. They lay the work that was accepted and is not
// indexed yet over the ledger, so that a write shows from the moment it is accepted.

import type { WorkKind } from '../operations';

/** The `from` and `where` of the token's open tasks of one kind, named `task`. `subject` is an SQL expression. */
export function openTasksSql(kind: WorkKind, subject?: string): string {
  return `chain_task task
    where task.registry_id = token.registry_id and task.kind = '${kind}' and task.status in ('pending', 'submitted')
      and (task.token_id is null or task.token_id = token.id) ${subject ? `and task.subject = ${subject}` : ''}`;
}

/** The payload of the newest of those tasks that meets `condition`, or null. */
export function lastOpenTaskSql(kind: WorkKind, subject: string, condition = 'true'): string {
  return `(select (array_agg(task.payload order by task.id desc))[1] from ${openTasksSql(kind, subject)} and ${condition})`;
}

/** The `from` and `where` of the token's indexed facts of one kind, named `fact`. */
export function factsSql(kind: string, subject?: string): string {
  return `chain_fact fact
    where fact.scope = token.id and fact.kind = '${kind}' ${subject ? `and fact.subject = ${subject}` : ''}`;
}

/** A pause made by hand on chain counts too, until its lifting is accepted. */
export const PAUSED_SQL = `(token.paused or (exists (select from ${factsSql('paused')})
  and not exists (select from ${openTasksSql('unpause')})))`;

export const SUPPLY_SQL = `coalesce((select amount from token_supply where token_id = token.id), 0)::text`;

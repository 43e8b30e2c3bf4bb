import type { EntityManager } from 'typeorm';
import type { FieldFault } from '../common';
import { sql } from '../database';
import type { TokenRef } from './token-ref';

/** Lockups, holder dates and approvals bind only under a rule of their module: warns if the active policy has none. */
export async function unboundWarning(manager: EntityManager, token: TokenRef, module: string): Promise<FieldFault[]> {
  const [active] = await sql<{ body: { rules?: { module: string }[] } }>(
    manager,
    `select body from token join policy_activation active on active.id = token.activation_id
     join policy on policy.token_id = token.id and policy.version = active.version where token.id = $1`,
    [token.id],
  );
  if (!active || active.body.rules?.some((rule) => rule.module === module)) return [];
  return [{ path: '', message: `The active policy has no ${module} rule, so this has no effect until it has one.` }];
}

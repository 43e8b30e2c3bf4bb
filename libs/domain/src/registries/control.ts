import { ROLE_IDS } from '@gatehouse/chain';
import { toBeHex, ZeroAddress } from 'ethers';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/** What an operator needs. */
export const OPERATING_ROLES = [ROLE_IDS.OPERATOR_ROLE, ROLE_IDS.COMPLIANCE_ADMIN_ROLE];

/** Who controls a registry, as the ledger has it. */
export interface Control {
  /** Null before it is deployed, and after its owner has renounced it. */
  owner: string | null;
  /** Who may accept ownership now. */
  nominee: string | null;
  /** The ids of each account's roles. */
  roles: Map<string, string[]>;
  /** A hand-over to an owner of the issuer's choice that has not ended. */
  handOver: { owner: string; operationId: string } | null;
}

export async function readControl(manager: EntityManager, registryId: string): Promise<Control> {
  const facts = await sql<{ kind: string; subject: string; key: string; value: string }>(
    manager,
    `select kind, subject, key, value from chain_fact where scope = $1 and kind in ('role', 'nominee') order by subject, key`,
    [registryId],
  );
  const [handOver = null] = await sql<NonNullable<Control['handOver']>>(
    manager,
    `select subject as owner, operation_id as "operationId" from chain_task
     where registry_id = $1 and kind = 'owner' and status in ('pending', 'submitted')`,
    [registryId],
  );
  const roles = new Map<string, string[]>();
  for (const { subject, key } of facts.filter(({ kind }) => kind === 'role')) {
    roles.set(subject, [...(roles.get(subject) ?? []), toBeHex(key, 32)]);
  }
  const owner = [...roles].find(([, held]) => held.includes(ROLE_IDS.DEFAULT_ADMIN_ROLE))?.[0] ?? null;
  // Accepting ends a nomination without a log of its own.
  const named = facts.find(({ kind }) => kind === 'nominee')?.value ?? ZeroAddress;
  return { owner, nominee: named === owner || named === ZeroAddress ? null : named, roles, handOver };
}

export function lackedRoles({ roles }: Control, account: string): string[] {
  return OPERATING_ROLES.filter((role) => roles.get(account)?.includes(role) !== true);
}

/** Whether the worker could go on as `next`, and drop the key of `operator`. */
export function isReadyFor(control: Control, operator: string, next: string): boolean {
  return lackedRoles(control, next).length === 0 && (control.owner !== operator || control.nominee === next);
}

/** These roles are then no drift. */
export async function trust(
  manager: EntityManager,
  registryId: string,
  account: string,
  roles: string[],
): Promise<void> {
  await sql(manager, 'insert into trusted_role select $1, $2, unnest($3::text[]) on conflict do nothing', [
    registryId,
    account,
    roles,
  ]);
}

export async function distrust(
  manager: EntityManager,
  registryId: string,
  account: string,
  roles: string[],
): Promise<void> {
  await sql(manager, 'delete from trusted_role where registry_id = $1 and account = $2 and role = any($3)', [
    registryId,
    account,
    roles,
  ]);
}

/** Ends the open changes of an account's roles, which a newer decision has made pointless. A null role means all. */
export async function supersedeRoleWork(
  manager: EntityManager,
  registryId: string,
  account: string,
  role: string | null,
): Promise<void> {
  await sql(
    manager,
    `update chain_task set refusal = $4
     where registry_id = $1 and kind in ('role', 'successor') and subject = $2 and status in ('pending', 'submitted')
       and ($3::text is null or payload ->> 'role' = $3)`,
    [registryId, account, role, JSON.stringify({ code: 'superseded', message: 'A later decision replaced it.' })],
  );
}

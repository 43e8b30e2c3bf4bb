import type { Reference } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';

export type NamedKind = 'list' | 'topic' | 'attester' | 'investor';

/** For each kind, the numbers of the names that exist. */
export type FoundNames = Record<NamedKind, Map<string, string>>;

export function namesOf(references: Reference[], kind: Reference['kind']): string[] {
  return [...new Set(references.filter((reference) => reference.kind === kind).map(({ name }) => name))];
}

export async function lookUpNames(
  manager: EntityManager,
  issuerId: string,
  references: Reference[],
): Promise<FoundNames> {
  const rows = await sql<{ kind: NamedKind; name: string; number: string }>(
    manager,
    `select 'list' as kind, name, bit::text as number from allowlist where issuer_id = $1 and name = any($2)
     union all
     select kind, name, number::text from claim_label where issuer_id = $1 and name = any($3)
     union all
     select 'investor', ref, id::text from investor where issuer_id = $1 and ref = any($4)`,
    [
      issuerId,
      namesOf(references, 'list'),
      [...namesOf(references, 'topic'), ...namesOf(references, 'attester')],
      namesOf(references, 'investor'),
    ],
  );
  const found: FoundNames = { list: new Map(), topic: new Map(), attester: new Map(), investor: new Map() };
  for (const { kind, name, number } of rows) found[kind].set(name, number);
  return found;
}

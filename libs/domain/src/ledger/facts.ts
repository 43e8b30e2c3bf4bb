import type { WalletRecord } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { LockupTerms } from '../operations';

/**
 * What the contracts' logs last said, by kind. A fact is found by its scope (a registry's id for the first six kinds,
 * else a token's), its subject and a numeric key; a fact that is zero, false or removed has no row. A feature adds
 * its own kinds, named `feature.noun`, by declaration merging.
 */
export interface FactValues {
  /** Subject: the wallet. `investor` is "0" for a blocked wallet of nobody. */
  record: WalletRecord;
  /** Subject: the investor's number. */
  claim: { topic: number; attester: number; scope: number; expiresAt: number };
  /** Subject: the lost wallet. The value is the hash of the transaction that recovered it. */
  recovery: string;
  /** Subject: the account. Key: the role's id. */
  role: true;
  /** Subject: "". The last account that was offered ownership; it stays after it has accepted. */
  nominee: string;
  /** Subject: a token that the registry recounts and recovers. */
  listed: true;
  /** Subject: the id of a step that has run. In a registry's scope too. */
  executed: { blockNumber: number; logIndex: number };
  /** Subject: "". The address of the token's manager. */
  manager: string;
  /** Subject: "". */
  paused: true;
  /** Subject: "". Version 0 with no hash: someone has set the options by themselves. */
  policy: { version: number; hash: string; transaction: string; log?: number };
  /** Subject: the wallet. */
  frozen: string;
  /** Subject: a wallet that an attached token's own agent has frozen as a whole. */
  'frozen-wallet': true;
  /** Subject: "". The token has been paused since before it was attached, which is no drift. */
  'paused-before': true;
  /** Subject: "". An attached token's tallies are not current, and judge nothing. */
  uncounted: true;
  /** Subject: the investor's number. */
  'holder-dates': { canSendAfter: number; canReceiveAfter: number };
  /** Subject: the investor's number. Key: the lockup's id, which rises with creation. */
  lockup: LockupTerms & { struck: string };
  /** Subject: the sending wallet. Key: the receiving wallet as a number. */
  approval: { to: string; allowance: string; expiresAt: number };
  /** State of a rule (see `cellKind`). Subject: the investor's key in decimal. Key and value are the rule's own. */
  [cell: `cell:${string}`]: string;
}

export type FactKind = keyof FactValues;

export interface Fact<Kind extends FactKind> {
  subject: string;
  key: string;
  value: FactValues[Kind];
}

export function cellKind(ruleId: string, generation: number | string): `cell:${string}` {
  return `cell:${generation}:${ruleId}`;
}

/** The facts of one kind about these subjects, by subject and then key, from `fromKey` on. */
export function readFacts<Kind extends FactKind>(
  manager: EntityManager,
  scope: string,
  kind: Kind,
  subjects: string[],
  fromKey: bigint = 0n,
): Promise<Fact<Kind>[]> {
  return sql<Fact<Kind>>(
    manager,
    `select subject, key, value from chain_fact
     where scope = $1 and kind = $2 and subject = any($3) and key >= $4 order by subject, key`,
    [scope, kind, subjects, fromKey.toString()],
  );
}

/** For kinds with one fact a subject. */
export async function readFactMap<Kind extends FactKind>(
  manager: EntityManager,
  scope: string,
  kind: Kind,
  subjects: string[],
): Promise<Map<string, FactValues[Kind]>> {
  const facts = await readFacts(manager, scope, kind, subjects);
  return new Map(facts.map(({ subject, value }) => [subject, value]));
}

import type { StoredFactTest } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { Priority, type WorkOf } from '../operations';

/** What a wallet holds, or should. */
export interface Verification {
  investor: string;
  expiresAt: number;
}

declare module '../operations' {
  interface FeaturePayloads {
    /** Subject: the SBT's id. Deploys it, or retires it. */
    'sbt.contract': object;
    /** Subject: an investor's number, or a wallet. Covers all the SBTs of its registry. */
    'sbt.update': object;
  }
}

declare module '../ledger' {
  interface FactValues {
    /** Subject: the wallet. Key: the SBT's number. */
    'sbt.verification': Verification;
    /** Subject: the SBT's number. */
    'sbt.retired': true;
  }
}

export interface Sbt {
  id: string;
  number: number;
  symbol: string;
  name: string;
  conditions: unknown;
  factTest: StoredFactTest;
  investorType: string | null;
  retired: boolean;
  address: string | null;
}

export function sbtsOfRegistry(manager: EntityManager, registryId: string): Promise<Sbt[]> {
  return sql<Sbt>(
    manager,
    `select id, number, symbol, name, conditions, fact_test as "factTest", investor_type as "investorType", retired, address
     from sbt where registry_id = $1 order by number`,
    [registryId],
  );
}

export function updateOf(subject: string, priority: number): WorkOf<'sbt.update'> {
  return { kind: 'sbt.update', subject, priority, passable: true, retriable: true };
}

/** An update that no change of the investor has asked for: the SBT is new, or the clock has moved. */
export function backgroundUpdateOf(subject: string): WorkOf<'sbt.update'> {
  return { ...updateOf(subject, Priority.background), aside: true };
}

/** How the audit log names an SBT. */
export function sbtSubject({ symbol }: { symbol: string }): string {
  return `sbt:${symbol}`;
}

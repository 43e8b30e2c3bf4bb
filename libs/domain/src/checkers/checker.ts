import { isDeepStrictEqual } from 'node:util';
import { type CheckerOptions, ROLE_IDS } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { WorkOf } from '../operations';

declare module '../operations' {
  interface FeaturePayloads {
    /** Subject: the checker's id. Brings it to what is wanted of it when the worker gets there. */
    'checker.write': { tokenId: string };
  }
}

declare module '../ledger' {
  interface FactValues {
    /** Subject: the address of a checker that has logged a change of its options. */
    'checker.logs': true;
  }
}

/** After a removal a mirror is `cleared`, and admits nobody, or `released`, with whatever options it had. */
export const CHECKER_STATUSES = ['following', 'clearing', 'cleared', 'released'] as const;
export const IN_USE = `checker.status in ('following', 'clearing')`;

export interface Sight {
  optionsHash: string | null;
  options: CheckerOptions | null;
  writers: string[];
}

export interface Checker {
  id: string;
  tokenId: string;
  symbol: string;
  issuerId: string;
  registryId: string;
  network: string;
  mirror: boolean;
  own: boolean;
  address: string | null;
  status: (typeof CHECKER_STATUSES)[number];
  /** What the worker last set out to write, and the activation that it was made of. */
  options: CheckerOptions | null;
  activationId: string | null;
  /** The activation whose options it should hold; null for none. */
  wantedActivationId: string | null;
  sight: Sight | null;
  /** It is known to log a change of its options. */
  logs: boolean;
  /** Work is under way that will bring it to what is wanted. */
  busy: boolean;
  operator: string | null;
  nextOperator: string | null;
}

/** One statement, so that an activation is never seen without its task. */
export function readCheckers(manager: EntityManager, condition: string, values: unknown[]): Promise<Checker[]> {
  return sql<Checker>(
    manager,
    `select checker.id, token_id as "tokenId", symbol, issuer_id as "issuerId", checker.registry_id as "registryId",
       checker.network, mirror, own, checker.address, status, checker.options, checker.activation_id as "activationId",
       case when status = 'following' then token.activation_id end as "wantedActivationId",
       (select json_build_object('optionsHash', options_hash, 'options', options, 'writers', writers)
        from checker_sight where checker_id = checker.id) as sight,
       own or exists (select from chain_fact
         where scope = checker.registry_id and kind = 'checker.logs' and subject = checker.address) as logs,
       exists (select from chain_task where registry_id = checker.registry_id and status in ('pending', 'submitted')
         and kind = any('{checker.write, deploy, policy}') and subject = any(array[checker.id, token.id]::text[])
         and (kind = 'checker.write' or not mirror)) as busy,
       operator, next_operator as "nextOperator"
     from checker join token on token.id = token_id left join network on network.name = checker.network
     where ${condition} order by position`,
    values,
  );
}

/** A checker that was attached goes on serving its users as it did, until it is given its first policy. */
export function isLeftAlone({ mirror, wantedActivationId }: Checker): boolean {
  return !mirror && wantedActivationId === null;
}

export function holdsWanted({ sight, options, activationId, wantedActivationId }: Checker): boolean {
  return options !== null && activationId === wantedActivationId && isDeepStrictEqual(sight?.options, options);
}

export function writeOf({ id, tokenId }: Pick<Checker, 'id' | 'tokenId'>, priority?: number): WorkOf<'checker.write'> {
  return { kind: 'checker.write', subject: id, tokenId, priority };
}

export function grantNeeded(checker: string | null, account: string): string {
  return `An admin of ${checker} must call grantRole(${ROLE_IDS.COMPLIANCE_ADMIN_ROLE}, ${account})`;
}

export function roleLost({ address }: Checker, operator: string): string {
  return `The operator lacks COMPLIANCE_ADMIN_ROLE in the checker. ${grantNeeded(address, operator)}.`;
}

/** The grants that the checker's admin still has to make. A checker of ours takes its roles from the registry. */
export function missingOf(checker: Checker): string[] {
  const { own, address, sight, operator, nextOperator, status } = checker;
  if (own || !sight || status === 'cleared' || status === 'released') return [];
  const lacks = (account: string | null): account is string => account !== null && !sight.writers.includes(account);
  const rotation = "The operator's key is being rotated, and the next one lacks COMPLIANCE_ADMIN_ROLE in the checker.";
  return [
    ...(lacks(operator) ? [roleLost(checker, operator)] : []),
    ...(lacks(nextOperator) ? [`${rotation} ${grantNeeded(address, nextOperator)}.`] : []),
  ];
}

import type { Policy } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { conflict, DomainError, type FieldFault } from '../common';
import { sql } from '../database';
import { type Control, CONTROLS, type StandardName, STANDARDS } from './standards';

interface Governed {
  symbol: string;
  /** Null for a token of our own, which supports everything. */
  standard: StandardName | null;
}

/** An attached contract's present state can rule a control out, as its standard can. The worker keeps this current. */
export type Obstacles = Partial<Record<Control, string>>;

export function isControl(kind: string): kind is Control {
  return Object.hasOwn(CONTROLS, kind);
}

/** The parts of a policy that the token's contract cannot enforce. */
export function unenforceable({ standard }: Governed, policy: Policy): FieldFault[] {
  if (standard === null) return [];
  const { title, refusesSpender } = STANDARDS[standard];
  const fault = (path: string, what: string, reason: string | undefined): FieldFault[] =>
    reason === undefined ? [] : [{ path, message: `${what} cannot be enforced on ${title}, because ${reason}` }];
  return [
    ...policy.rules.flatMap(({ id, module: { name } }, index) =>
      fault(`rules[${index}]`, `the rule "${id}" (${name})`, STANDARDS[standard].refusesModule(name)),
    ),
    ...fault('checkSpender', 'checkSpender', policy.checkSpender ? refusesSpender : undefined),
  ];
}

export function requireEnforceable(token: Governed, policy: Policy): void {
  const errors = unenforceable(token, policy);
  if (errors.length === 0) return;
  const message = `This policy cannot be activated for ${token.symbol}: ${errors.map((it) => it.message).join('; ')}.`;
  throw new DomainError('refused', 'policy-not-enforceable', message, { errors });
}

/** Refuses work that an attached token's contract could not carry out, now or ever. */
export async function requireControls(
  manager: EntityManager,
  work: readonly { kind: string; tokenId?: string | null }[],
): Promise<void> {
  const asked = work.filter(({ kind, tokenId }) => tokenId && (isControl(kind) || kind === 'policy'));
  if (asked.length === 0) return;
  const tokens = await sql<{
    id: string;
    symbol: string;
    standard: StandardName;
    obstacles: Obstacles | null;
    failure: string | null;
  }>(
    manager,
    `select id, symbol, standard, attachment -> 'obstacles' as obstacles,
       case when address is null then ledger_fault end as failure
     from token where id = any($1) and standard is not null`,
    [[...new Set(asked.map(({ tokenId }) => tokenId))]],
  );
  for (const { id, symbol, standard, obstacles, failure } of tokens) {
    if (failure !== null) throw conflict('attachment-failed', `${symbol} could not be attached. ${failure}`);
    const kinds = new Set(asked.filter(({ tokenId }) => tokenId === id).map(({ kind }) => kind));
    for (const control of [...kinds].filter(isControl)) {
      const never = STANDARDS[standard].refusesControl(control);
      if (never !== undefined) {
        const message = `${symbol} is ${STANDARDS[standard].title}. It takes no ${CONTROLS[control]}, because ${never}.`;
        throw new DomainError('refused', 'control-not-supported', message);
      }
      const obstacle = obstacles?.[control];
      if (obstacle)
        throw conflict('attachment-incomplete', `${symbol} takes no ${CONTROLS[control]} for now. ${obstacle}`);
    }
  }
}

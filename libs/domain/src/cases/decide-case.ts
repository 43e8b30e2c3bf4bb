import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type AnyRole, forbidden, mayCall } from '../access';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, invalidInput } from '../common';
import { sql } from '../database';
import { type CaseView, type Decision, findCase, findOpenCase } from './case';
import { closeCase } from './case-store';
import { type Evidence, isSanctionsHit, type Verdict } from './evidence';
import { blockIfInvestor, recordSuspicion, withdrawKyc } from './sanction';

export interface Ruling {
  decision: Decision;
  reason: string;
  /** The revision that the reviewer read. */
  revision?: number;
  /** With `confirm`: the hits that are true. All sanctions hits, if it is left out. */
  evidence?: string[];
}

export class DecideCase extends Command<Accepted<CaseView>> {
  constructor(
    readonly actor: Actor,
    readonly roles: readonly AnyRole[],
    readonly id: string,
    readonly ruling: Ruling,
  ) {
    super();
  }
}

function favours(decision: Decision): boolean {
  return decision === 'approve' || decision === 'clear';
}

function requireFitting(open: CaseView, { decision, revision, evidence }: Ruling): void {
  if (revision !== undefined && revision !== open.revision) {
    const message = `The evidence has changed: the case is at revision ${open.revision}. Read it again.`;
    throw conflict('case-changed', message, { revision: open.revision });
  }
  if (!open.decisions.includes(decision)) {
    throw invalidInput([{ path: 'decision', message: `must be one of ${open.decisions.join(', ')} for this case` }]);
  }
  if (evidence && decision !== 'confirm') throw invalidInput([{ path: 'evidence', message: 'goes only with confirm' }]);
  const faults = (evidence ?? []).flatMap((id, index) =>
    open.evidence.some((item) => item.id === id && isSanctionsHit(item))
      ? []
      : [{ path: `evidence[${index}]`, message: 'is not a sanctions hit of this case' }],
  );
  if (faults.length > 0) throw invalidInput(faults);
}

/** Nobody may deal with a sanctioned party, so an approval can only mean that such a hit is false. */
function verdictOn(item: Evidence, { decision, evidence }: Ruling): Verdict | null {
  if (decision === 'confirm') return isSanctionsHit(item) && (evidence?.includes(item.id) ?? true) ? 'confirmed' : null;
  if (!favours(decision) || item.kind === 'document') return null;
  return isSanctionsHit(item) || (item.kind === 'name-hit' && decision === 'clear') ? 'cleared' : 'accepted';
}

async function storeVerdicts(change: Change, open: CaseView, ruling: Ruling): Promise<void> {
  const judged = open.evidence.filter(({ verdict }) => verdict === null);
  await sql(
    change.manager,
    `update case_evidence set verdict = given.verdict
     from unnest($1::bigint[], $2::text[]) as given(id, verdict) where case_evidence.id = given.id`,
    [judged.map(({ id }) => id), judged.map((item) => verdictOn(item, ruling))],
  );
}

/** No decision lifts a block, whatever caused it: only an unblocking does. */
@CommandHandler(DecideCase)
export class DecideCaseHandler implements ICommandHandler<DecideCase> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, roles, id, ruling }: DecideCase): Promise<Accepted<CaseView>> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const open = await findOpenCase(manager, issuerId, id);
      requireFitting(open, ruling);
      const { decision, reason } = ruling;
      const { kind, review, ref, applicationId, revision } = open;
      const isSenior = favours(decision) && (review === 'senior' || open.evidence.some(isSanctionsHit));
      if (isSenior && !mayCall(roles, ['admin'])) {
        throw forbidden(`This case needs senior review: only the role admin may ${decision} it.`, 'senior-review');
      }

      await storeVerdicts(change, open, ruling);
      await closeCase(change, open.id, ruling);
      const details = { kind, review, ref, applicationId, revision, decision, reason };
      change.audit(isSenior ? 'case.signed-off' : 'case.decided', `case:${open.id}`, details);

      if (ref !== null && decision === 'confirm') {
        await blockIfInvestor(change, ref, open.id);
        await recordSuspicion(change, open.id, 'confirmed-match');
      }
      // A rejected application leaves an investor with what it had before.
      if (ref !== null && decision === 'reject' && kind !== 'application') await withdrawKyc(change, ref);
      // An open application waits for the other cases of its reference too.
      await sql(
        manager,
        `update application set due_at = now(), turn = turn + 1
         where issuer_id = $1 and ref = $2 and due_at is not null and (id = $3 or status <> 'admitted')`,
        [issuerId, ref, applicationId],
      );
      return findCase(manager, issuerId, open.id);
    });
  }
}

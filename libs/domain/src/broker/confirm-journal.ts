import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { JournalReport } from '@gatehouse/providers';
import { type Change, Changes } from '../changes';
import { DomainError } from '../common';
import { sql } from '../database';
import { brokerActor } from './broker';
import { type Issuance, ISSUANCE_COLUMNS, moveIssuance } from './issuance';

/** The broker says whether the shares have reached the issuer's account. The worker does the rest. */
export class ConfirmJournal extends Command<void> {
  constructor(
    readonly issuerId: string,
    readonly report: JournalReport,
  ) {
    super();
  }
}

async function takeFirstReport(
  change: Change,
  issuance: Issuance,
  { status: journal, reason }: JournalReport,
): Promise<void> {
  const set = { journal };
  if (journal === 'rejected') {
    const cause = { code: 'journal-rejected', message: reason || 'The broker gave no reason.' };
    return moveIssuance(change, issuance, { status: 'journal-rejected', cause, set });
  }
  if (issuance.status === 'awaiting-journal')
    return moveIssuance(change, issuance, { status: 'journaled', due: true, set });
  const cause = {
    code: 'journaled-after-closing',
    message: 'It had been closed, and the shares have arrived all the same.',
  };
  return moveIssuance(change, issuance, { status: 'held', cause, set });
}

/** Only a person can find out which report is true. A mint that is queued already cannot be called off. */
async function takeContradiction(change: Change, issuance: Issuance, journal: JournalReport['status']): Promise<void> {
  await sql(change.manager, 'update broker_issuance set contradicted = true where id = $1', [issuance.id]);
  change.audit('issuance.contradicted', `issuance:${issuance.id}`, { first: issuance.journal, then: journal });
  if (issuance.status === 'minting' || issuance.transaction !== null) return;
  const message = `The broker reported the journal as ${issuance.journal}, and then as ${journal}.`;
  await moveIssuance(change, issuance, { status: 'held', cause: { code: 'journal-contradicted', message } });
}

@CommandHandler(ConfirmJournal)
export class ConfirmJournalHandler implements ICommandHandler<ConfirmJournal> {
  constructor(private readonly changes: Changes) {}

  async execute({ issuerId, report }: ConfirmJournal): Promise<void> {
    const { requestId, issuerRequestId, status } = report;
    const { journal } = await this.changes.run(brokerActor(issuerId), async (change) => {
      const [issuance] = await sql<Issuance>(
        change.manager,
        `select ${ISSUANCE_COLUMNS} from broker_issuance where issuer_id = $1 and request_id = $2`,
        [issuerId, requestId],
      );
      if (!issuance || issuance.refusal || issuance.id !== issuerRequestId.toLowerCase()) {
        throw new DomainError('invalid', 'ids-disagree', 'Failed Validation: The two ids are not those of one request');
      }
      if (issuance.journal === null) await takeFirstReport(change, issuance, report);
      else if (issuance.journal !== status && !issuance.contradicted) await takeContradiction(change, issuance, status);
      return { journal: issuance.journal ?? status };
    });
    if (journal === status) return;
    throw new DomainError(
      'invalid',
      'journal-contradicted',
      `Failed Validation: The journal was reported as ${journal} before`,
    );
  }
}

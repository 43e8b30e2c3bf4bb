import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { isUUID } from 'class-validator';
import { formatTime } from '@gatehouse/modules';
import { type Change, Changes } from '../changes';
import { type Actor, conflict, notFound } from '../common';
import { sql } from '../database';
import { readInvestors } from '../investors';
import { eraseMentions, type Erasure, requireNameless } from './erase-investor';
import { Mentions } from './mentions';
import type { Obstacle } from './obstacles';
import { isUnderReview, UNDER_REVIEW } from './onboarding-data';
import { readRetention } from './retention';

export class EraseApplicant extends Command<Erasure> {
  constructor(
    readonly actor: Actor,
    readonly applicationId: string,
    readonly reason: string | undefined,
  ) {
    super();
  }
}

interface FormerApplicant {
  ref: string;
  name: string;
  /** Unix seconds: the last change of any application of the reference. */
  lastChange: number;
}

async function findApplicant({ manager, issuerId }: Change, id: string): Promise<FormerApplicant> {
  const [found] = await sql<FormerApplicant>(
    manager,
    `select ref, applicant ->> 'name' as name,
       (select floor(extract(epoch from max(updated_at)))::float8 from application where issuer_id = $1 and ref = own.ref)
         as "lastChange"
     from application own where issuer_id = $1 and id = $2`,
    [issuerId, isUUID(id) ? id : null],
  );
  if (!found) throw notFound('application', id);
  return found;
}

async function requireErasable({ manager, issuerId }: Change, { ref, lastChange }: FormerApplicant): Promise<void> {
  if ((await readInvestors(manager, issuerId, [ref])).has(ref)) {
    throw conflict('applicant-is-investor', 'The applicant is an investor, whose erasure takes the applications too.');
  }
  const until = lastChange + (await readRetention(manager, issuerId)).days * 86_400;
  const retainedUntil = formatTime(until);
  const obstacles: Obstacle[] = (await isUnderReview(manager, issuerId, ref)) ? [UNDER_REVIEW] : [];
  if (until * 1000 > Date.now()) {
    obstacles.push({ code: 'retention', message: `The applicant's data is kept until ${retainedUntil}.` });
  }
  const [first] = obstacles;
  if (first) throw conflict('not-erasable', first.message, { obstacles, retainedUntil });
}

/** For someone who never became an investor. It takes all applications of the reference. */
@CommandHandler(EraseApplicant)
export class EraseApplicantHandler implements ICommandHandler<EraseApplicant> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, applicationId, reason }: EraseApplicant): Promise<Erasure> {
    return this.changes.run(actor, async (change) => {
      const applicant = await findApplicant(change, applicationId);
      const erasure = randomUUID();
      const pseudonym = `erased-${erasure}`;
      const mentions = new Mentions(applicant, [], pseudonym);
      requireNameless(reason, mentions);
      await requireErasable(change, applicant);
      return { pseudonym, auditEntries: await eraseMentions(change, applicant.ref, mentions, { erasure, reason }) };
    });
  }
}

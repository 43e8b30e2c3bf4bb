import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Change, Changes } from '../changes';
import { conflict } from '../common';
import { sql } from '../database';
import { type Application, findApplication, findOpenApplication, isOpen, WAKE } from './application';
import { type ApplicationView, readApplicationView, type Requester } from './application-view';
import { type Identity, type IdentityRecord, identityStatus } from './identity';

export class RecordIdentity extends Command<ApplicationView> {
  constructor(
    readonly requester: Requester,
    readonly id: string,
    readonly record: IdentityRecord,
  ) {
    super();
  }
}

export class RestartVerification extends Command<ApplicationView> {
  constructor(
    readonly requester: Requester,
    readonly id: string,
  ) {
    super();
  }
}

async function amendIdentity({ manager }: Change, id: string, news: Identity): Promise<void> {
  await sql(manager, `update application set identity = identity || $2, updated_at = now(), ${WAKE} where id = $1`, [
    id,
    JSON.stringify(news),
  ]);
}

export async function recordIdentity(
  change: Change,
  { id, ref }: Pick<Application, 'id' | 'ref'>,
  { status, method }: IdentityRecord,
): Promise<void> {
  await amendIdentity(change, id, { recorded: { status, method, by: change.actor.name, at: new Date().toJSON() } });
  change.audit('application.identity-recorded', `application:${id}`, { ref, status });
}

/** An admitted application takes one too: for its periodic review, or because the documents turned out to be false. */
@CommandHandler(RecordIdentity)
export class RecordIdentityHandler implements ICommandHandler<RecordIdentity> {
  constructor(private readonly changes: Changes) {}

  execute({ requester, id, record }: RecordIdentity): Promise<ApplicationView> {
    return this.changes.run(requester.actor, async (change) => {
      const application = await findApplication(change.manager, change.issuerId, id);
      if (!isOpen(application) && application.status !== 'admitted') {
        throw conflict('application-closed', `The application is ${application.status}.`);
      }
      if (identityStatus(application.identity) === 'rejected') {
        throw conflict('application-closed', "The applicant's identity was rejected.");
      }
      await recordIdentity(change, application, record);
      return readApplicationView(change.manager, requester, id);
    });
  }
}

/** The worker reads the verification once more before it starts another, so that no verdict is lost. */
@CommandHandler(RestartVerification)
export class RestartVerificationHandler implements ICommandHandler<RestartVerification> {
  constructor(private readonly changes: Changes) {}

  execute({ requester, id }: RestartVerification): Promise<ApplicationView> {
    return this.changes.run(requester.actor, async (change) => {
      const application = await findOpenApplication(change.manager, change.issuerId, id);
      await amendIdentity(change, application.id, { restart: true });
      change.audit('application.link-requested', `application:${application.id}`, { ref: application.ref });
      return readApplicationView(change.manager, requester, id);
    });
  }
}

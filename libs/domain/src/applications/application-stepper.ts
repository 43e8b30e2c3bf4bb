import { isDeepStrictEqual } from 'node:util';
import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Change, Changes } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { ListLookup } from '../lists';
import { SETTINGS, type Settings } from '../settings';
import { advance, type Progress } from './advance';
import { ApplicantScreener } from './applicant-screener';
import { type Application, APPLICATION_COLUMNS, isOpen, type Screening } from './application';
import { readDossier } from './dossier';
import { followUp } from './follow-up';
import { type Identity, identityStatus } from './identity';
import { IdentityDesk } from './identity-desk';
import { isReviewDue, nextLook, nextPoll } from './schedule';

/** After so many screenings that a list or the investor outdated at once, the application waits for its next turn. */
const MOST_SCREENINGS = 3;

/**
 * One step of an application: it asks the vendors and the lists outside any transaction, and then commits all that
 * follows in one. A worker that is killed has therefore committed all of a step or nothing.
 */
@Injectable()
export class ApplicationStepper {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly lists: ListLookup,
    private readonly identities: IdentityDesk,
    private readonly screener: ApplicantScreener,
  ) {}

  async step(claimed: Application): Promise<void> {
    const identity = await this.identities.consult(claimed);
    let fresh: Screening | undefined;
    for (let screenings = 0; ; screenings += 1) {
      const { progress } = await this.changes.run(workerActor(claimed.issuerId), async (change) => ({
        progress: await this.commit(change, claimed, identity, fresh),
      }));
      if (progress !== 'unscreened' || screenings === MOST_SCREENINGS) return;
      fresh = await this.screener.screen(await readDossier(this.dataSource.manager, { ...claimed, identity }));
    }
  }

  private async commit(change: Change, claimed: Application, identity: Identity, fresh?: Screening): Promise<Progress> {
    const { manager, issuerId } = change;
    const [stored] = await sql<Application>(
      manager,
      `select ${APPLICATION_COLUMNS} from application where id = $1 and turn = $2 for no key update`,
      [claimed.id, claimed.turn],
    );
    // Someone changed it meanwhile, and the next step starts from that.
    if (!stored) return 'ended';
    const application = { ...stored, identity };
    await storeIdentity(change, stored, identity);
    if (!isOpen(application)) {
      if (!(await followUp(change, application, stored.identity))) return 'ended';
      if (!isReviewDue(application)) return schedule(change, application, nextLook(application));
    }

    const dossier = await readDossier(manager, application);
    const screening = fresh ?? application.assessment?.screening;
    // Under the issuer's lock, so a list that comes later finds the investor when it rescreens the register.
    const isCurrent =
      screening?.basis === dossier.basis &&
      isDeepStrictEqual(screening.lists, await this.lists.stamps(issuerId, manager));
    if (!screening || !isCurrent || (screening.incomplete && !fresh)) return 'unscreened';

    const progress = await advance(change, dossier, screening, fresh !== undefined);
    if (progress !== 'waiting') return progress;
    return schedule(change, application, nextPoll(application, this.settings.watchEveryMs));
  }
}

async function storeIdentity(
  change: Change,
  { id, ref, identity: before }: Application,
  identity: Identity,
): Promise<void> {
  await sql(change.manager, 'update application set identity = $2 where id = $1 and identity <> $2', [
    id,
    JSON.stringify(identity),
  ]);
  if ((identity.verification?.status ?? 'pending') === (before.verification?.status ?? 'pending')) return;
  const details = { ref, vendor: identity.vendor, status: identityStatus(identity) };
  change.audit('application.identity-changed', `application:${id}`, details);
}

/** The new turn keeps a renewal of the lease from overwriting the time. */
async function schedule({ manager }: Change, { id }: Application, at: Date): Promise<Progress> {
  await sql(manager, 'update application set due_at = $2, turn = turn + 1 where id = $1', [id, at]);
  return 'waiting';
}

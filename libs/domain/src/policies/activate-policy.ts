import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatTime } from '@gatehouse/modules';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, type FieldFault } from '../common';
import { sql } from '../database';
import { findToken, tokenNow, type TokenRef, tokenSubject } from '../tokens';
import { Activator } from './activator';
import { findVersion } from './policies.queries';
import { MAX_SCHEDULES, readSchedules, type ScheduleView, waitingSchedules } from './schedules';

export interface ActivationView {
  version: number;
  status: 'active' | 'scheduled';
  schedule?: ScheduleView;
  warnings?: FieldFault[];
}

/** With a later `at`, in Unix seconds, the worker carries it out then. */
export class ActivatePolicy extends Command<Accepted<ActivationView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly version: number,
    readonly at?: number,
  ) {
    super();
  }
}

async function schedule(change: Change, token: TokenRef, version: number, dueAt: number): Promise<ScheduleView> {
  const { manager, actor } = change;
  const at = formatTime(dueAt);
  const waiting = await waitingSchedules(manager, token);
  const rival = waiting.find((other) => other.at === at);
  if (rival?.version === version) return rival;
  if (rival) throw conflict('time-taken', `Version ${rival.version} is scheduled for ${at}. Cancel that first.`);
  if (waiting.length >= MAX_SCHEDULES) {
    throw conflict('too-many-schedules', `At most ${MAX_SCHEDULES} activations of a token can wait at once.`);
  }
  const [added] = await sql<{ id: string }>(
    manager,
    `insert into policy_schedule (token_id, version, due_at, scheduled_by_id, scheduled_by)
     values ($1, $2, $3, $4, $5) returning id`,
    [token.id, version, dueAt, actor.id, actor.name],
  );
  const [view] = (await readSchedules(manager, token, 'id = $2', [added?.id])) as [ScheduleView];
  change.audit('policy.scheduled', tokenSubject(token), { id: view.id, version, at });
  return view;
}

@CommandHandler(ActivatePolicy)
export class ActivatePolicyHandler implements ICommandHandler<ActivatePolicy> {
  constructor(
    private readonly changes: Changes,
    private readonly activator: Activator,
  ) {}

  execute({ actor, symbol, version, at }: ActivatePolicy): Promise<Accepted<ActivationView>> {
    return this.changes.run<ActivationView>(actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await findToken(manager, issuerId, symbol);
      const stored = await findVersion(manager, token, version);
      if (at !== undefined && at > (await tokenNow(manager, token))) {
        await this.activator.vet(manager, token, stored);
        return { version, status: 'scheduled', schedule: await schedule(change, token, version, at) };
      }

      await this.activator.activate(change, token, stored);
      const warnings = (await waitingSchedules(manager, token))
        .filter((later) => later.version !== version)
        .map((later) => ({
          path: 'version',
          message: `will be replaced by version ${later.version} at ${later.at}, unless schedule ${later.id} is cancelled`,
        }));
      if (at !== undefined) warnings.unshift({ path: 'at', message: 'has passed, so the version is active from now' });
      return { version, status: 'active', ...(warnings.length > 0 && { warnings }) };
    });
  }
}

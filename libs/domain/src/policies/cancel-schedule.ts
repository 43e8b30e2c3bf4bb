import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict, notFound } from '../common';
import { findToken, tokenSubject } from '../tokens';
import { endSchedule, readSchedules, type ScheduleView } from './schedules';

export class CancelSchedule extends Command<ScheduleView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly id: number,
    readonly reason?: string,
  ) {
    super();
  }
}

@CommandHandler(CancelSchedule)
export class CancelScheduleHandler implements ICommandHandler<CancelSchedule> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, id, reason }: CancelSchedule): Promise<ScheduleView> {
    return this.changes.run<ScheduleView>(actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await findToken(manager, issuerId, symbol);
      const read = async (): Promise<ScheduleView> => {
        const [schedule] = await readSchedules(manager, token, 'id = $2', [id]);
        if (!schedule) throw notFound('schedule', String(id));
        return schedule;
      };
      const { version, at, status } = await read();
      if (await endSchedule(manager, id, 'cancelled')) {
        change.audit('policy.schedule-cancelled', tokenSubject(token), { id, version, at, reason });
      } else if (status !== 'cancelled') {
        const outcome = status === 'failed' ? 'failed' : 'been carried out';
        throw conflict('schedule-ended', `The activation of version ${version} at ${at} has ${outcome} already.`);
      }
      return read();
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import type { Actor, FieldFault } from '../common';
import { findHolder, type HolderName, tokenNow, tokenSubject, unboundWarning } from '../tokens';
import { type LockupView, lockupView, scheduleView } from './lockups.queries';
import { readSchedule, type ScheduleInput, scheduleWarnings } from './schedule';
import { queueLockups } from './stored-lockups';

export type AcceptedLockup = Accepted<LockupView & { warnings: FieldFault[] }>;

export class CreateLockup extends Command<AcceptedLockup> {
  constructor(
    readonly actor: Actor,
    readonly holder: HolderName,
    readonly input: ScheduleInput & { reason?: string },
  ) {
    super();
  }
}

@CommandHandler(CreateLockup)
export class CreateLockupHandler implements ICommandHandler<CreateLockup> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, holder, input }: CreateLockup): Promise<AcceptedLockup> {
    return this.changes.run(actor, async (change) => {
      const { token, ref, investorId } = await findHolder(change.manager, change.issuerId, holder);
      const schedule = readSchedule(input, token.decimals);
      const id = String((await queueLockups(change, token, [{ investorId, schedule }]))[0]);
      const details = { ref, id, ...scheduleView(schedule, token.decimals), reason: input.reason };
      change.audit('lockup.created', tokenSubject(token), details);

      const now = await tokenNow(change.manager, token);
      return {
        ...lockupView({ ...schedule, id, struck: 0n, pending: true }, token.decimals, now),
        warnings: [...scheduleWarnings(schedule, now), ...(await unboundWarning(change.manager, token, 'lockup'))],
      };
    });
  }
}

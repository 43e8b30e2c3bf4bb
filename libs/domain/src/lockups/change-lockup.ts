import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { findHolder, type HolderName, tokenNow, tokenSubject } from '../tokens';
import type { AcceptedLockup } from './create-lockup';
import { lockupsOf, lockupView, pickLockup, scheduleView } from './lockups.queries';
import { readSchedule, type ScheduleInput, scheduleWarnings, termsOf } from './schedule';
import { countLive, MAX_LIVE_LOCKUPS, tooManyLockups } from './stored-lockups';

/** Replaces a lockup's schedule. What was struck off it stays struck. */
export class ChangeLockup extends Command<AcceptedLockup> {
  constructor(
    readonly actor: Actor,
    readonly lockup: HolderName & { id: string },
    readonly input: ScheduleInput & { reason?: string },
  ) {
    super();
  }
}

@CommandHandler(ChangeLockup)
export class ChangeLockupHandler implements ICommandHandler<ChangeLockup> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, lockup, input }: ChangeLockup): Promise<AcceptedLockup> {
    return this.changes.run(actor, async (change) => {
      const holder = await findHolder(change.manager, change.issuerId, lockup);
      const { token, ref, investorId } = holder;
      const lockups = await lockupsOf(change.manager, holder);
      const before = pickLockup(lockups, lockup.id);
      const schedule = readSchedule(input, token.decimals);
      const now = await tokenNow(change.manager, token);
      const warnings = scheduleWarnings(schedule, now);
      const terms = termsOf(schedule);
      if (isDeepStrictEqual(terms, termsOf(before))) return { ...lockupView(before, token.decimals, now), warnings };

      const others = lockups.filter((other) => other !== before);
      if (countLive(others, now) >= MAX_LIVE_LOCKUPS) throw tooManyLockups();
      change.audit('lockup.changed', tokenSubject(token), {
        ref,
        id: before.id,
        ...scheduleView(schedule, token.decimals),
        previous: scheduleView(before, token.decimals),
        reason: input.reason,
      });
      await change.enqueue([{ kind: 'lockup', tokenId: token.id, investorId, lockupId: before.id, terms }]);
      return { ...lockupView({ ...before, ...schedule, pending: true }, token.decimals, now), warnings };
    });
  }
}

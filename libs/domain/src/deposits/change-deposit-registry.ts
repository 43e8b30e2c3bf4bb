import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { openWork } from '../operations';
import { depositSubject, findDepositRegistry } from './deposit-registry';
import { type DepositRegistryView, viewOf } from './deposits.queries';
import { reviewStock } from './stock';

export class ChangeDepositRegistry extends Command<Accepted<DepositRegistryView>> {
  constructor(
    readonly actor: Actor,
    readonly name: string,
    readonly settings: { challengePeriod?: number; warnBelow?: number },
  ) {
    super();
  }
}

@CommandHandler(ChangeDepositRegistry)
export class ChangeDepositRegistryHandler implements ICommandHandler<ChangeDepositRegistry> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, name, settings }: ChangeDepositRegistry): Promise<Accepted<DepositRegistryView>> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const before = await findDepositRegistry(manager, issuerId, name);
      const { id, registryId } = before;
      const { challengePeriod: seconds, warnBelow = before.warnBelow } = settings;
      const after = { ...before, warnBelow };
      const subject = depositSubject(before);

      if (seconds !== undefined) {
        if ((await openWork(manager, { registryId, kinds: ['deposit.period'], subjects: [id] })).length > 0) {
          throw conflict('period-changing', 'An earlier change of the period is under way. Wait for it, or cancel it.');
        }
        const { challengePeriod: previous } = await viewOf(manager, before);
        if (seconds !== previous) {
          change.audit(`challenge-period.${seconds < previous ? 'shortened' : 'lengthened'}`, subject, {
            seconds,
            previous,
          });
          await change.enqueue([{ kind: 'deposit.period', subject: id, seconds, aside: true }], registryId);
        }
      }
      if (warnBelow !== before.warnBelow) {
        await sql(manager, 'update deposit_registry set warn_below = $2 where id = $1', [id, warnBelow]);
        change.audit('deposit-registry.updated', subject, { warnBelow, previous: before.warnBelow });
        for (const { action, details } of await reviewStock(manager, after)) change.audit(action, subject, details);
      }
      return viewOf(manager, after);
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, notFound } from '../common';
import { sql } from '../database';
import { Priority } from '../operations';
import { sbtSubject } from './sbt';
import { readSbt, type SbtView } from './sbts.queries';

export class RetireSbt extends Command<Accepted<SbtView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly reason: string,
  ) {
    super();
  }
}

/** An SBT that is no longer kept current must not stay valid, so the contract ends every verification at once. */
@CommandHandler(RetireSbt)
export class RetireSbtHandler implements ICommandHandler<RetireSbt> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, reason }: RetireSbt): Promise<Accepted<SbtView>> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const [sbt] = await sql<{ id: string; registryId: string }>(
        manager,
        'update sbt set retired = true where issuer_id = $1 and symbol = $2 returning id, registry_id as "registryId"',
        [issuerId, symbol],
      );
      if (!sbt) throw notFound('sbt', symbol);
      const view = await readSbt(manager, issuerId, symbol);
      // Asking again while it is `retiring` also mends a retirement that was cancelled or refused.
      if (view.status === 'retiring') {
        change.audit('sbt.retired', sbtSubject({ symbol }), { reason });
        await change.enqueue(
          [{ kind: 'sbt.contract', subject: sbt.id, priority: Priority.revocation, aside: true }],
          sbt.registryId,
        );
      }
      return view;
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { moveOn, requireStatus } from '../follow-ups';
import { acceptMove, transferRefused } from '../moves';
import {
  findIssuance,
  type Issuance,
  type IssuanceStatus,
  issuanceView,
  type IssuanceView,
  moveIssuance,
} from './issuance';
import { IssuanceSteps, type JudgedIssuance, markMinting } from './issuance-steps';

/** An operator's word on an issuance that is stuck. */
export class HandleIssuance extends Command<Accepted<IssuanceView>> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly asked: { action: 'resume' | 'close'; reason: string },
  ) {
    super();
  }
}

const WITHOUT_OPERATION: IssuanceStatus[] = ['awaiting-journal', 'journaled', 'held'];

function lacksMint({ status, transaction }: Issuance): boolean {
  return status === 'held' && transaction === null;
}

async function resume(
  change: Change,
  issuance: Issuance,
  judged: JudgedIssuance | undefined,
  reason: string,
): Promise<void> {
  requireStatus('issuance', issuance, 'held', 'journaled', 'calling-back');
  change.audit('issuance.resumed', `issuance:${issuance.id}`, { reason });
  if (!lacksMint(issuance)) {
    const status = issuance.status === 'held' ? 'calling-back' : issuance.status;
    return moveOn(change.manager, 'broker_issuance', issuance.id, { status, due: true });
  }
  if (!judged) throw conflict('issuance-changed', 'The issuance has just been held. Look at it again.');
  const reasons = await judged.refusals(change.manager);
  if (reasons.length > 0) throw transferRefused(reasons);
  await acceptMove(change, judged.token, judged.move, { ...judged.details, reason });
  await markMinting(change, issuance);
}

@CommandHandler(HandleIssuance)
export class HandleIssuanceHandler implements ICommandHandler<HandleIssuance> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly steps: IssuanceSteps,
  ) {}

  async execute({ actor, id, asked: { action, reason } }: HandleIssuance): Promise<Accepted<IssuanceView>> {
    const seen = await findIssuance(this.dataSource.manager, actor.issuerId, id);
    if (seen.transaction === null && WITHOUT_OPERATION.includes(seen.status) && (await this.steps.recall(seen))) {
      throw conflict('issuance-changed', 'The ledger has a mint for this issuance already. Look at it again.');
    }
    const judged = action === 'resume' && lacksMint(seen) ? await this.steps.judge(seen) : undefined;
    return this.changes.run(actor, async (change) => {
      const issuance = await findIssuance(change.manager, actor.issuerId, id);
      if (action === 'resume') await resume(change, issuance, judged, reason);
      else if (issuance.status !== 'closed') {
        requireStatus('issuance', issuance, 'awaiting-journal', 'journaled', 'calling-back', 'held');
        await moveIssuance(change, issuance, { status: 'closed', cause: issuance.cause ?? undefined }, { reason });
      }
      return issuanceView(await findIssuance(change.manager, actor.issuerId, id));
    });
  }
}

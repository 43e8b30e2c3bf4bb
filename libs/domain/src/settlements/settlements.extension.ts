import { Injectable } from '@nestjs/common';
import { settlerAbi } from '@gatehouse/chain';
import type { Batch, FeaturePlanners, Plan, PlanContext } from '../mirror';
import { money } from '../payments';
import { withContract } from '../token-contracts';
import type { ChainExtension } from '../worker';
import { refusalOf, SettlementJudge } from './pre-check';
import { settleCall, settlementById } from './settlement';
import { factsOf } from './settlement-view';
import { SETTLER } from './settler';

async function planCancel(
  { manager }: PlanContext,
  [task]: Batch<'settlement.cancel'>,
  to: string,
): Promise<Plan<'settlement.cancel'>> {
  const { id, terms, outcome } = await settlementById(manager, task.work.tokenId, task.work.subject);
  if (outcome?.cancelledBy === null) {
    const failure = { code: 'already-settled', message: 'The settlement was executed before it could be cancelled.' };
    return { refused: [{ task, failure }] };
  }
  if (outcome) return { settled: [task] };
  const data = settlerAbi.encodeFunctionData('cancel', [terms]);
  return { send: { to, data, changes: [`Cancel the settlement ${id}`], tasks: [task] } };
}

@Injectable()
export class SettlementsExtension implements ChainExtension {
  readonly readers = { [SETTLER.role]: SETTLER.reader };

  /** One settlement a transaction, so each is judged on what the one before it has left. */
  readonly planners: FeaturePlanners = {
    'settlement.deploy': {
      batchSize: 100,
      plan: withContract<'settlement.deploy'>(SETTLER, (_context, tasks) => ({ settled: tasks })),
    },
    'settlement.execute': {
      batchSize: 1,
      plan: withContract<'settlement.execute'>(SETTLER, (context, tasks, contract) =>
        this.planExecution(context, tasks, contract),
      ),
    },
    'settlement.cancel': { batchSize: 1, plan: withContract(SETTLER, planCancel) },
  };

  constructor(private readonly judge: SettlementJudge) {}

  private async planExecution(
    { manager }: PlanContext,
    [task]: Batch<'settlement.execute'>,
    contract: string,
  ): Promise<Plan<'settlement.execute'>> {
    const settlement = { ...(await settlementById(manager, task.work.tokenId, task.work.subject)), contract };
    if (settlement.outcome?.cancelledBy === null) return { settled: [task] };
    const { ready, reasons } = await this.judge.judge(settlement);
    if (!ready) return { refused: [{ task, failure: refusalOf(reasons) }] };
    const { amount, seller, buyer } = factsOf(settlement);
    const price = money(settlement.terms.payment, settlement.asset);
    const changes = [`Deliver ${amount} ${settlement.token.symbol} from ${seller} to ${buyer}, against ${price}`];
    return { send: { ...settleCall(settlement), changes, tasks: [task] } };
  }
}

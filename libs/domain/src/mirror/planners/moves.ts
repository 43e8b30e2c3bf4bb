import { abis } from '@gatehouse/chain';
import type { MoveWork } from '../../operations';
import { type Planner, sendFor } from '../plan';
import { alreadyRun, deployedToken, executeOnce } from '../targets';

/** Judges each move again, after those before it: two mints that each fit a cap may not fit it together. */
export const moves: Planner<MoveWork['kind']> = {
  batchSize: 50,

  async plan(context, tasks) {
    const token = await deployedToken(context, tasks[0].work.tokenId);
    const hasRun = await alreadyRun(context, token.id, tasks);
    const fresh = tasks.filter((task) => !hasRun(task));
    const verdicts = await context.moveJudge.judge(
      context.manager,
      token.id,
      fresh.map(({ work }) => work),
    );
    const refused = fresh.flatMap((task, index) => {
      const reasons = verdicts[index];
      if (!reasons) throw new Error('A move was not judged.');
      const message = reasons.map((reason) => reason.message).join(' ');
      return reasons.length === 0 ? [] : [{ task, failure: { code: 'transfer-refused', message, reasons } }];
    });
    const plan = sendFor(
      tasks.filter((task) => !refused.some((refusal) => refusal.task === task)),
      (task) => !hasRun(task),
      (needed) => ({ to: token.address, data: executeOnce(needed, ({ work }) => moveCall(work)) }),
    );
    return { ...plan, refused };
  },
};

function moveCall(work: MoveWork): string {
  switch (work.kind) {
    case 'mint':
      return abis.token.encodeFunctionData('mint', [work.to, work.amount]);
    case 'burn':
      return abis.token.encodeFunctionData('burn', [work.from, work.amount]);
    case 'forced':
      return abis.token.encodeFunctionData('forcedTransfer', [work.from, work.to, work.amount]);
  }
}

import { abis } from '@gatehouse/chain';
import { sql } from '../../database';
import { Priority } from '../../operations';
import { idsOf, type Task } from '../../tasks';
import { type PlanContext, type Planner, sendFor } from '../plan';
import { deployedToken, executeOnce } from '../targets';
import { stillToRun } from './one-time-writes';

export const freezes: Planner<'freeze'> = {
  batchSize: 100,

  async plan(context, tasks) {
    if (await sendBackInLine(context, tasks)) return { reordered: true };
    const token = await deployedToken(context, tasks[0].work.tokenId);
    return sendFor(tasks, await stillToRun(context, token.id, tasks), (needed) => ({
      to: token.address,
      data: executeOnce(needed, ({ work }) =>
        abis.token.encodeFunctionData('setFrozenTokens', [work.wallet, work.amount]),
      ),
    }));
  },
};

/**
 * A freeze jumps the queue, unless the order matters: when it frees tokens, or when earlier work changes the same
 * frozen amount (another freeze, a burn, a forced transfer, or a recovery into the wallet). A later
 * recovery jumps the queue too, so a freeze that must precede one stays in front.
 */
async function sendBackInLine({ manager, lane }: PlanContext, tasks: Task<'freeze'>[]): Promise<boolean> {
  const moved = await sql(
    manager,
    `update chain_task task set priority = ${Priority.ordinary}
     where id = any($1) and priority < ${Priority.ordinary} and payload -> 'beforeRecovery' is null and (
       exists (select from chain_fact where scope = task.token_id and kind = 'frozen' and subject = task.subject
         and (value #>> '{}')::numeric > (task.payload ->> 'amount')::numeric)
       or exists (select from chain_task earlier
         where earlier.registry_id = $2 and earlier.status = 'pending' and earlier.id < task.id
           and earlier.kind in ('freeze', 'burn', 'forced') and earlier.subject = task.subject
           and earlier.token_id = task.token_id)
       or exists (select from wallet own
         join wallet lost on lost.investor_id = own.investor_id and lost.replaced_by = own.address
         join chain_fact on scope = $2 and kind = 'record' and subject = lost.address and value -> 'lost' = 'false'
         where own.issuer_id = $3 and own.address = task.subject))
     returning 1`,
    [idsOf(tasks), lane.registryId, lane.issuerId],
  );
  return moved.length > 0;
}

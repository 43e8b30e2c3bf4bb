import { abis } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { Change } from '../../changes';
import { workerActor } from '../../common';
import { sql } from '../../database';
import type { WorkOf } from '../../operations';
import type { Lane, Planner } from '../plan';
import { readInvestors } from '../register';
import { registryAddress } from '../targets';
import { entryOf } from './investor-entry';

/** The database keeps a link until every network has dropped it, and keeps it for good if one refuses. */
export const unlinks: Planner<'unlink'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const { investorId, wallet } = task.work;
    const pair = (await readInvestors(manager, lane.registryId, [investorId])).get(investorId);
    const found = pair?.wallets.find(({ address }) => address === wallet);
    if (found?.wanted?.unlinking === false) {
      const message = `${wallet} stays linked: another network refused to unlink it, or it was linked again.`;
      return { refused: [{ task, failure: { code: 'wallet-still-linked', message } }] };
    }
    if (pair && found?.actual?.investor === investorId) {
      const data = abis.registry.encodeFunctionData('setInvestors', [[entryOf(pair, wallet)]]);
      return { send: { to: registryAddress(context), data, tasks: [task], partial: {} } };
    }
    await dropLinkIfGoneEverywhere(manager, lane, task.work);
    return { settled: [task] };
  },

  async onRevert(manager, { lane }, { work }, revert) {
    // After a reorg the link may be gone from the database already.
    await sql(
      manager,
      `insert into wallet (issuer_id, address, investor_id) values ($1, $2, $3)
       on conflict (issuer_id, address) do update set investor_id = $3, unlinking = false
       where wallet.investor_id is null or wallet.investor_id = $3`,
      [lane.issuerId, work.wallet, work.investorId],
    );
    const change = new Change(manager, workerActor(lane.issuerId));
    change.audit('wallet.link-kept', `wallet:${work.wallet}`, { error: revert.name });
    const elsewhere = await sql<{ id: string }>(manager, 'select id from registry where issuer_id = $1 and id <> $2', [
      lane.issuerId,
      lane.registryId,
    ]);
    for (const { id } of elsewhere) {
      await change.enqueue([{ kind: 'investor', investorId: work.investorId, revokes: false }], id);
    }
    await change.finish();
    return 'fail';
  },
};

/** A blocked investor's wallet stays blocked on its own: unlinking lifts nothing. */
async function dropLinkIfGoneEverywhere(manager: EntityManager, lane: Lane, work: WorkOf<'unlink'>): Promise<void> {
  await sql(
    manager,
    `update wallet set investor_id = null, unlinking = false,
       blocked = blocked or (select blocked from investor where id = $3)
     where issuer_id = $1 and address = $2 and investor_id = $3 and unlinking
       and not exists (select from registry join chain_fact on scope = registry.id
         where issuer_id = $1 and kind = 'record' and subject = $2 and value ->> 'investor' = $3::text)`,
    [lane.issuerId, work.wallet, work.investorId],
  );
}

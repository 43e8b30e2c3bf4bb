import { sql } from '../database';
import type { Planner } from '../mirror';

/** No contract takes the policy. It judges the blocks after the one that the worker has reached. */
export const watchedPolicies: Planner<'policy'> = {
  batchSize: 1,

  async plan({ manager, head }, [task]) {
    await sql(
      manager,
      `update policy_activation set from_block = $2 + 1, applied = true
       where id = (select activation_id from token where id = $1) and from_block is null`,
      [task.work.tokenId, head.number],
    );
    return { settled: [task] };
  },
};

/** They are judged from the database. */
export const watchedDates: Planner<'holder-dates'> = {
  batchSize: 400,
  plan: (_context, tasks) => Promise.resolve({ settled: tasks }),
};

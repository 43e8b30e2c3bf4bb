import type { Change } from '../changes';
import { sql } from '../database';
import { Priority } from '../operations';
import type { Distribution } from './distribution';

/** A refusal may burn all of a share's 300,000 gas, and this many of them still fit a transaction. */
const SHARES_PER_TASK = 25;

type Target = Pick<Distribution, 'id'> & { token: { id: string } };
type Step = 'deploy' | 'mark' | 'open' | 'cancel' | 'expire';

async function noteOperation(change: Change, { id }: Target): Promise<void> {
  await sql(change.manager, 'update distribution set operation_id = $2 where id = $1', [id, change.operationId]);
}

export async function queueStep(change: Change, distribution: Target, step: Step): Promise<void> {
  await change.enqueue([{ kind: `distribution.${step}`, subject: distribution.id, tokenId: distribution.token.id }]);
  await noteOperation(change, distribution);
}

/** In the background, so that a mint does not wait for a thousand payments. */
export async function queuePushes(change: Change, distribution: Target, positions: number[]): Promise<void> {
  const tasks = Array.from({ length: Math.ceil(positions.length / SHARES_PER_TASK) }, (_, task) => ({
    kind: 'distribution.push' as const,
    subject: distribution.id,
    tokenId: distribution.token.id,
    positions: positions.slice(task * SHARES_PER_TASK, (task + 1) * SHARES_PER_TASK),
    priority: Priority.background,
  }));
  await change.enqueue(tasks);
  await noteOperation(change, distribution);
}

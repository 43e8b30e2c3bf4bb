import type { Failure, WorkKind, WorkOf } from '../operations';
import type { StandardName } from '../standards';

/** A piece of accepted work, as the worker sees it. */
export interface Task<Kind extends WorkKind = WorkKind> {
  id: string;
  operationId: string;
  tokenId: string | null;
  /** Of its token, if that is attached. */
  standard: StandardName | null;
  priority: number;
  work: WorkOf<Kind>;
  /** How often a transaction of it was mined and reverted. */
  reverts: number;
  /** Where a task of several transactions has got to. */
  progress: unknown;
  /** It was cancelled, or its signer refused it. It fails with this, unless the chain has its effect already. */
  refusal: Failure | null;
}

export const TASK_COLUMNS = `id, operation_id as "operationId", token_id as "tokenId", priority, payload as work,
  reverts, progress, refusal, (select standard from token where token.id = token_id) as standard`;

/**
 * The id under which a contract remembers that it ran this task. The operation's random id is part of it, because a
 * database restored from a backup hands out task numbers a second time.
 */
export function stepId(task: Task): string {
  if ('stepId' in task.work && typeof task.work.stepId === 'string') return task.work.stepId;
  return `0x${task.operationId.replaceAll('-', '')}${BigInt(task.id).toString(16).padStart(32, '0')}`;
}

export function idsOf(tasks: { id: string }[]): string[] {
  return tasks.map(({ id }) => id);
}

import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { TokenRef } from '../tokens';

export const MAX_SCHEDULES = 32;
export const SCHEDULE_STATUSES = ['scheduled', 'activated', 'cancelled', 'failed'] as const;
export type ScheduleStatus = (typeof SCHEDULE_STATUSES)[number];

export interface ScheduleView {
  id: number;
  version: number;
  at: string;
  status: ScheduleStatus;
  scheduledBy: string;
  createdAt: string;
  endedAt: string | null;
  failure: { code: string; message: string } | null;
}

type ScheduleRow = Omit<ScheduleView, 'at' | 'createdAt' | 'endedAt'> &
  Record<'at' | 'createdAt', number> & { endedAt: number | null };

/** `condition` may end in an order and a limit; its values start at $2. */
export async function readSchedules(
  manager: EntityManager,
  token: TokenRef,
  condition: string,
  values: unknown[] = [],
): Promise<ScheduleView[]> {
  const rows = await sql<ScheduleRow>(
    manager,
    `select id::float8, version, due_at::float8 as at, status, scheduled_by as "scheduledBy",
       floor(extract(epoch from created_at))::float8 as "createdAt",
       floor(extract(epoch from ended_at))::float8 as "endedAt", failure
     from policy_schedule where token_id = $1 and ${condition}`,
    [token.id, ...values],
  );
  return rows.map((row) => ({
    ...row,
    at: formatTime(row.at),
    createdAt: formatTime(row.createdAt),
    endedAt: row.endedAt === null ? null : formatTime(row.endedAt),
  }));
}

/** Soonest first. */
export function waitingSchedules(manager: EntityManager, token: TokenRef): Promise<ScheduleView[]> {
  return readSchedules(manager, token, `status = 'scheduled' order by due_at`);
}

/** Tells whether it was still waiting. Of all who try to end a schedule, exactly one hears true. */
export async function endSchedule(
  manager: EntityManager,
  id: number,
  status: Exclude<ScheduleStatus, 'scheduled'>,
  failure: ScheduleView['failure'] = null,
): Promise<boolean> {
  const ended = await sql(
    manager,
    `update policy_schedule set status = $2, failure = $3, ended_at = clock_timestamp()
     where id = $1 and status = 'scheduled' returning id`,
    [id, status, failure && JSON.stringify(failure)],
  );
  return ended.length > 0;
}

import { Injectable } from '@nestjs/common';
import { formatAmount, formatTime, lockedBy, vestedOf } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { findHolder, type HolderName, type HolderRef, tokenNow } from '../tokens';
import type { Schedule } from './schedule';
import { readLockups, type StoredLockup } from './stored-lockups';

type ScheduleView = Omit<Schedule, 'amount' | 'start'> & { amount: string; start: string };

export interface LockupView extends ScheduleView {
  id: string;
  vested: string;
  struck: string;
  locked: string;
  pending: boolean;
}

export function scheduleView(schedule: Schedule, decimals: number): ScheduleView {
  const { amount, start, duration, step, cliff } = schedule;
  return { amount: formatAmount(amount, decimals), start: formatTime(start), duration, step, cliff };
}

export function lockupView(lockup: StoredLockup, decimals: number, now: number): LockupView {
  return {
    id: lockup.id,
    ...scheduleView(lockup, decimals),
    vested: formatAmount(vestedOf(lockup, now), decimals),
    struck: formatAmount(lockup.struck, decimals),
    locked: formatAmount(lockedBy(lockup, now), decimals),
    pending: lockup.pending,
  };
}

export async function lockupsOf(manager: EntityManager, { token, investorId }: HolderRef): Promise<StoredLockup[]> {
  return (await readLockups(manager, token, [investorId])).get(investorId) ?? [];
}

export function pickLockup(lockups: StoredLockup[], id: string): StoredLockup {
  const lockup = lockups.find((candidate) => candidate.id === id);
  if (!lockup) throw notFound('lockup', id);
  return lockup;
}

@Injectable()
export class LockupQueries {
  constructor(private readonly dataSource: DataSource) {}

  async list(issuerId: string, name: HolderName, page: PageRequest): Promise<Page<LockupView>> {
    const { manager } = this.dataSource;
    const holder = await findHolder(manager, issuerId, name);
    const now = await tokenNow(manager, holder.token);
    return readPage<LockupView>(page, { shape: KEY_SHAPES.integer, of: ({ id }) => id }, async (after, count) =>
      (await lockupsOf(manager, holder))
        .filter(({ id }) => BigInt(id) > BigInt(after ?? 0))
        .slice(0, count)
        .map((lockup) => lockupView(lockup, holder.token.decimals, now)),
    );
  }
}

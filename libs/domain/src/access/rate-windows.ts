import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { preparedSql, sql } from '../database';

export const WINDOW_SECONDS = 60;

/** A process takes this share of a limit at a time, so that few requests cost a write. */
const SHARES = 100;

const TAKE = {
  name: 'rate-window-take',
  text: `insert into rate_window as old (bucket, ends_at, taken)
    values ($1, now() + interval '${WINDOW_SECONDS} seconds', $2)
    on conflict (bucket) do update set
      taken = case when old.ends_at > now() then old.taken else 0 end + $2,
      ends_at = case when old.ends_at > now() then old.ends_at else excluded.ends_at end
    returning taken::float8, extract(epoch from ends_at - now())::float8 as seconds`,
};

export interface Allowance {
  allowed: boolean;
  remaining: number;
  /** Until the window ends. */
  seconds: number;
}

interface Share {
  /** Permits that this process holds, and those that no process had taken when it last asked. */
  held: number;
  untaken: number;
  end: number;
}

/**
 * Counts events in minutes that start with a bucket's first one. Processes take permits from the database before they
 * use them, so together they never allow more than the limit.
 */
@Injectable()
export class RateWindows {
  private readonly shares = new Map<string, Share>();
  private readonly refills = new Map<string, Promise<void>>();

  constructor(private readonly dataSource: DataSource) {}

  async take(bucket: string, limit: number): Promise<Allowance> {
    for (;;) {
      const share = this.shares.get(bucket);
      const left = (share?.end ?? 0) - performance.now();
      if (share && left > 0 && (share.held > 0 || share.untaken === 0)) {
        const allowed = share.held > 0;
        if (allowed) share.held -= 1;
        const seconds = Math.min(Math.ceil(left / 1000), WINDOW_SECONDS);
        return { allowed, remaining: share.held + share.untaken, seconds };
      }
      const refill = this.refills.get(bucket) ?? this.refill(bucket, limit).finally(() => this.refills.delete(bucket));
      this.refills.set(bucket, refill);
      await refill;
    }
  }

  async forgetEnded(): Promise<void> {
    const now = performance.now();
    for (const [bucket, { end }] of this.shares) if (end <= now) this.shares.delete(bucket);
    await sql(this.dataSource.manager, 'delete from rate_window where ends_at <= now()');
  }

  private async refill(bucket: string, limit: number): Promise<void> {
    const size = Math.ceil(limit / SHARES);
    const [window] = await preparedSql<{ taken: number; seconds: number }>(this.dataSource.manager, TAKE, [
      bucket,
      size,
    ]);
    if (!window) throw new Error('The request was not counted.');
    this.shares.set(bucket, {
      held: Math.max(0, Math.min(size, limit - (window.taken - size))),
      untaken: Math.max(0, limit - window.taken),
      end: performance.now() + window.seconds * 1000,
    });
  }
}

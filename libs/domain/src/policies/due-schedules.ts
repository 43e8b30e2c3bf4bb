import { Inject, Injectable } from '@nestjs/common';
import { formatTime } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Change, Changes } from '../changes';
import { DomainError, LOGGER, type Logger, workerActor } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';
import { tokenById, type TokenRef, tokenSubject } from '../tokens';
import { Activator } from './activator';
import { findVersion } from './policies.queries';
import { endSchedule } from './schedules';

interface Due {
  id: number;
  tokenId: string;
  version: number;
  at: number;
  scheduledBy: { id: string; name: string };
}

/** Each token's earliest, so that after an outage its schedules still run in their order. */
const DUE = `
  select distinct on (token_id) schedule.id::float8, token_id as "tokenId", version, due_at::float8 as at,
    json_build_object('id', scheduled_by_id, 'name', scheduled_by) as "scheduledBy"
  from policy_schedule schedule join token on token.id = token_id left join network on network.name = token.network
  where status = 'scheduled' and due_at <= greatest($1, indexed_time) order by token_id, due_at`;

function originOf({ id, at, scheduledBy }: Due): object {
  return { schedule: id, scheduledFor: formatTime(at), scheduledBy };
}

/** Any number of workers may run it: a schedule ends in the transaction of its activation, and can end only once. */
@Injectable()
export class DueSchedules {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly activator: Activator,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async carryOut(): Promise<void> {
    for (const due of await sql<Due>(this.dataSource.manager, DUE, [networkNow(null)])) {
      // One token's trouble must not hold up the others.
      await this.settle(due).catch((err: unknown) => {
        this.logger.error({ err, schedule: due.id }, 'A scheduled activation is tried again');
      });
    }
  }

  private async settle(due: Due): Promise<void> {
    const token = await tokenById(this.dataSource.manager, due.tokenId);
    const actor = workerActor(token.issuerId);
    try {
      await this.changes.run(actor, (change) => this.activate(change, token, due));
    } catch (error) {
      if (!(error instanceof DomainError)) throw error;
      const failure = { code: error.code, message: error.message };
      await this.changes.run(actor, async (change) => {
        if (await endSchedule(change.manager, due.id, 'failed', failure)) {
          const details = { version: due.version, ...originOf(due), ...failure };
          change.audit('policy.schedule-failed', tokenSubject(token), details);
        }
        return {};
      });
    }
  }

  private async activate(change: Change, token: TokenRef, due: Due): Promise<object> {
    if (!(await endSchedule(change.manager, due.id, 'activated'))) return {};
    const stored = await findVersion(change.manager, token, due.version);
    if (!(await this.activator.activate(change, token, stored, originOf(due)))) {
      change.audit('policy.already-active', tokenSubject(token), { version: due.version, ...originOf(due) });
    }
    return {};
  }
}

import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Changes } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';
import { SETTINGS, type Settings } from '../settings';
import { rebuildingSql } from '../sync';
import { confirmationsOf, finalBlockSql, UNDER_WAY } from '../token-contracts';
import { tokenSubject } from '../tokens';
import { readSettlements, statusOf } from './settlement';
import { factsOf } from './settlement-view';

const AT_ONCE = 100;

/** Only the worker settles, so one that has expired with no operation under way has done so for good. */
const ENDED = `not finished
  and case when outcome.value is not null then (outcome.value ->> 'block')::bigint <= ${finalBlockSql('$1')}
    else (terms ->> 'expiresAt')::bigint <= greatest($2, network.indexed_time) and not ${UNDER_WAY} end
  and network.halted is null and not ${rebuildingSql('token')}`;

/** Audits how each settlement ended, once, when that is final. Those entries are its webhook events. */
@Injectable()
export class SettlementHerald {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async run(stopping: AbortSignal): Promise<void> {
    const values = [confirmationsOf(this.settings), networkNow(null)];
    const ended = await readSettlements(
      this.dataSource.manager,
      `${ENDED} order by settlement.position limit ${AT_ONCE}`,
      values,
    );
    for (const { id, token } of ended) {
      if (stopping.aborted) return;
      await this.changes.run(workerActor(token.issuerId), async (change) => {
        const [settlement] = await readSettlements(change.manager, `settlement.id = $3 and ${ENDED}`, [...values, id]);
        if (!settlement) return {};
        await sql(change.manager, 'update settlement set finished = true where id = $1', [id]);
        change.audit(`settlement.${statusOf(settlement)}`, tokenSubject(token), {
          ...factsOf(settlement),
          ...settlement.outcome,
        });
        return {};
      });
    }
  }
}

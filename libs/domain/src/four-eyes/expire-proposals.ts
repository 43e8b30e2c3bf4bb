import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { Changes } from '../changes';
import { sql } from '../database';
import { LONGEST_HOURS } from './rules';

/** A proposal can name an investor, so it is not kept for good. The audit log keeps what came of it. */
export const CLOSED_PROPOSAL_DAYS = 30;

const OVERDUE = `status = 'pending' and expires_at <= now()`;

/** Records the expiries that have happened, and removes what is past keeping. */
export class ExpireProposals extends Command<void> {}

@CommandHandler(ExpireProposals)
export class ExpireProposalsHandler implements ICommandHandler<ExpireProposals> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
  ) {}

  async execute(): Promise<void> {
    const { manager } = this.dataSource;
    const issuers = await sql<{ id: string }>(
      manager,
      `select distinct issuer_id as id from proposal where ${OVERDUE}`,
    );
    for (const { id: issuerId } of issuers) {
      await this.changes.run({ issuerId, id: 'clock', name: 'clock' }, async (change) => {
        const expired = await sql<{ id: string }>(
          change.manager,
          `update proposal set status = 'expired', closed_at = expires_at, file = null, sealed_fields = null
           where issuer_id = $1 and ${OVERDUE} returning id`,
          [issuerId],
        );
        for (const { id } of expired) change.audit('proposal.expired', `proposal:${id}`);
        return {};
      });
    }
    await sql(
      manager,
      `with mints as (delete from unapproved_mint where at < now() - make_interval(hours => $1))
       delete from proposal where closed_at < now() - make_interval(days => $2)`,
      [LONGEST_HOURS, CLOSED_PROPOSAL_DAYS],
    );
  }
}

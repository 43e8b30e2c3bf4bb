import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import type { Administrator } from '../access';
import { Changes } from '../changes';
import { sql } from '../database';
import { findIssuer, type IssuerView } from './issuers.queries';

/** Shuts an issuer's keys and users out, or lets them in again. Work that was accepted, such as a block, goes on. */
export class SetIssuerSuspended extends Command<IssuerView> {
  constructor(
    readonly administrator: Administrator,
    readonly id: string,
    readonly suspension: { suspended: boolean; reason: string },
  ) {
    super();
  }
}

@CommandHandler(SetIssuerSuspended)
export class SetIssuerSuspendedHandler implements ICommandHandler<SetIssuerSuspended> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
  ) {}

  async execute({ administrator, id, suspension: { suspended, reason } }: SetIssuerSuspended): Promise<IssuerView> {
    const { id: issuerId } = await findIssuer(this.dataSource.manager, id);
    return this.changes.run({ ...administrator, issuerId }, async (change) => {
      const changed = await sql(
        change.manager,
        `update issuer set suspended_at = case when $2 then now() end
         where id = $1 and (suspended_at is not null) <> $2 returning 1`,
        [issuerId, suspended],
      );
      if (changed.length > 0)
        change.audit(suspended ? 'issuer.suspended' : 'issuer.resumed', `issuer:${issuerId}`, { reason });
      return findIssuer(change.manager, issuerId);
    });
  }
}

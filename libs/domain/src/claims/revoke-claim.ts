import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, KEY_SHAPES, notFound } from '../common';
import { sql } from '../database';
import { claimDetails, CLAIMS, claimView, type ClaimView, type StoredClaim } from './claim';

export class RevokeClaim extends Command<Accepted<ClaimView>> {
  constructor(
    readonly actor: Actor,
    readonly claim: { ref: string; id: string },
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(RevokeClaim)
export class RevokeClaimHandler implements ICommandHandler<RevokeClaim> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, claim: { ref, id }, reason }: RevokeClaim): Promise<Accepted<ClaimView>> {
    return this.changes.run(actor, async (change) => {
      const [claim] = KEY_SHAPES.integer.test(id)
        ? await sql<StoredClaim>(change.manager, `${CLAIMS} and ref = $2 and claim.id = $3`, [actor.issuerId, ref, id])
        : [];
      if (!claim) throw notFound('claim', id);
      await sql(change.manager, 'delete from claim where id = $1', [id]);
      change.audit('claim.revoked', `investor:${ref}`, { ...claimDetails(claim), reason });
      await change.enqueue([{ kind: 'claims', investorId: claim.investorId, revokes: true }]);
      return claimView(claim);
    });
  }
}

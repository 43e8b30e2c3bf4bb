import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, type FieldFault, invalidInput } from '../common';
import { sql } from '../database';
import { findInvestor, issuerOnChain } from '../investors';
import { CLAIMS, claimView, type ClaimView, type ClaimWrite, type StoredClaim } from './claim';
import { ensureClaimLabels } from './ensure-labels';
import { saveClaims } from './save-claims';

export type AddedClaim = Accepted<ClaimView & { warnings: FieldFault[] }>;

export class AddClaim extends Command<AddedClaim> {
  constructor(
    readonly actor: Actor,
    readonly claim: ClaimWrite,
  ) {
    super();
  }
}

@CommandHandler(AddClaim)
export class AddClaimHandler implements ICommandHandler<AddClaim> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, claim }: AddClaim): Promise<AddedClaim> {
    return this.changes.run(actor, async (change) => {
      const { id } = await findInvestor(change.manager, actor.issuerId, claim.ref);
      const warnings: FieldFault[] = [];
      for (const kind of ['topic', 'attester'] as const) {
        const created = await ensureClaimLabels(change, kind, [claim[kind]]);
        if (created.length > 0) warnings.push({ path: kind, message: 'is new, so no active policy names it' });
      }
      if (claim.expiresAt !== null && claim.expiresAt <= (await issuerOnChain(change)).now) {
        warnings.push({ path: 'expiresAt', message: 'is in the past, so the claim does not count' });
      }

      const { faults } = await saveClaims(change, [claim]);
      if (faults.length > 0) throw invalidInput(faults.map(({ field, message }) => ({ path: field, message })));
      const candidates = await sql<StoredClaim>(
        change.manager,
        `${CLAIMS} and investor_id = $2 and topic.name = $3 and attester.name = $4`,
        [actor.issuerId, id, claim.topic, claim.attester],
      );
      return { ...claimView(candidates.find(({ token }) => token === claim.token) as StoredClaim), warnings };
    });
  }
}

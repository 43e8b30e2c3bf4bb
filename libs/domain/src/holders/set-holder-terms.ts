import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import type { Actor, FieldFault } from '../common';
import { findHolder, type HolderName, tokenSubject, unboundWarning } from '../tokens';
import { type HolderDetailView, readHolderDetail, termsOfHolder, termsView } from './holder-detail';
import { type HolderTerms, NO_TERMS, writeHolderTerms } from './holder-terms';

export type AcceptedTerms = Accepted<HolderDetailView & { warnings: FieldFault[] }>;

export class SetHolderTerms extends Command<AcceptedTerms> {
  constructor(
    readonly actor: Actor,
    readonly holder: HolderName,
    readonly input: Partial<HolderTerms>,
    /** What becomes of the terms that the input leaves out. */
    readonly omitted: 'reset' | 'kept',
  ) {
    super();
  }
}

@CommandHandler(SetHolderTerms)
export class SetHolderTermsHandler implements ICommandHandler<SetHolderTerms> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, holder: name, input, omitted }: SetHolderTerms): Promise<AcceptedTerms> {
    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      const holder = await findHolder(manager, change.issuerId, name);
      const { token, ref, investorId } = holder;
      const before = await termsOfHolder(manager, holder);
      const terms = { ...(omitted === 'kept' ? before : NO_TERMS), ...input };
      const [outcome] = await writeHolderTerms(change, token, [{ investorId, terms }]);
      if (outcome !== 'unchanged') {
        change.audit('holder.terms-set', tokenSubject(token), {
          ref,
          ...termsView(terms),
          previous: termsView(before),
        });
      }
      const hasDates = terms.canSendAfter !== null || terms.canReceiveAfter !== null;
      const warnings = hasDates ? await unboundWarning(manager, token, 'holder-dates') : [];
      return { ...(await readHolderDetail(manager, holder)), warnings };
    });
  }
}

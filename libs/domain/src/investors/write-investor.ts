import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import type { Actor, FieldFault } from '../common';
import { findInvestor, type InvestorFacts, type InvestorView, NO_FACTS, readInvestorView } from './investor';
import { saveInvestor } from './save-investors';

export type WrittenInvestor = Accepted<InvestorView & { warnings: FieldFault[] }>;

/** `replace` creates the investor or resets the facts that are left out; `amend` needs one and keeps them. */
export class WriteInvestor extends Command<WrittenInvestor> {
  constructor(
    readonly actor: Actor,
    readonly mode: 'replace' | 'amend',
    readonly ref: string,
    readonly fields: Partial<InvestorFacts> & { wallets?: string[] },
  ) {
    super();
  }
}

@CommandHandler(WriteInvestor)
export class WriteInvestorHandler implements ICommandHandler<WriteInvestor> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, mode, ref, fields: { wallets, ...given } }: WriteInvestor): Promise<WrittenInvestor> {
    return this.changes.run(actor, async (change) => {
      if (mode === 'amend') await findInvestor(change.manager, actor.issuerId, ref);
      const facts = mode === 'amend' ? given : { ...NO_FACTS, ...given };
      const warnings = await saveInvestor(change, { ref, facts, wallets });
      return { ...(await readInvestorView(change.manager, actor.issuerId, ref)), warnings };
    });
  }
}

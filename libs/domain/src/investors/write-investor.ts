import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, DomainError, type FieldFault } from '../common';
import {
  findInvestor,
  type InvestorFacts,
  investorView,
  type InvestorView,
  NO_FACTS,
  readInvestors,
  readInvestorView,
} from './investor';
import { saveInvestor } from './save-investors';

export type WrittenInvestor = Accepted<InvestorView & { warnings: FieldFault[] }>;

/** `replace` creates the investor or resets the facts that are left out; `amend` needs one and keeps them. */
export class WriteInvestor extends Command<WrittenInvestor> {
  constructor(
    readonly actor: Actor,
    readonly mode: 'replace' | 'amend',
    readonly ref: string,
    readonly fields: Partial<InvestorFacts> & { wallets?: string[] },
    /** The caller may name a new investor's wallets, and never change them. */
    readonly factsOnly = false,
  ) {
    super();
  }
}

/** Whoever could add a wallet to a verified investor could lend that investor's KYC to anyone. */
async function walletsOfNewOnly(change: Change, ref: string, wallets: string[]): Promise<string[] | undefined> {
  const stored = (await readInvestors(change.manager, change.issuerId, [ref])).get(ref);
  if (!stored) return wallets;
  const { wallets: own, lostWallets } = investorView(stored);
  // A lost wallet stays whether it is named or not.
  const spelled = (list: string[]): string => [...new Set([...list, ...lostWallets])].sort().join();
  if (spelled(wallets) === spelled(own)) return undefined;
  const message = "Changing an investor's wallets needs the role compliance. Send them unchanged, or PATCH the facts.";
  throw new DomainError('forbidden', 'forbidden', message);
}

@CommandHandler(WriteInvestor)
export class WriteInvestorHandler implements ICommandHandler<WriteInvestor> {
  constructor(private readonly changes: Changes) {}

  execute({
    actor,
    mode,
    ref,
    fields: { wallets: named, ...given },
    factsOnly,
  }: WriteInvestor): Promise<WrittenInvestor> {
    return this.changes.run(actor, async (change) => {
      if (mode === 'amend') await findInvestor(change.manager, actor.issuerId, ref);
      const facts = mode === 'amend' ? given : { ...NO_FACTS, ...given };
      const wallets = factsOnly && named ? await walletsOfNewOnly(change, ref, named) : named;
      const warnings = await saveInvestor(change, { ref, facts, wallets });
      return { ...(await readInvestorView(change.manager, actor.issuerId, ref)), warnings };
    });
  }
}

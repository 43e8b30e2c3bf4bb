import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, notFound } from '../common';
import { findInvestor, investorView, type InvestorView, readInvestorView, saveInvestor } from '../investors';
import { LOST, walletConflict } from './wallet';

export class SetWalletLink extends Command<Accepted<InvestorView>> {
  constructor(
    readonly actor: Actor,
    readonly ref: string,
    readonly link: { address: string; linked: boolean; reason: string },
  ) {
    super();
  }
}

@CommandHandler(SetWalletLink)
export class SetWalletLinkHandler implements ICommandHandler<SetWalletLink> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, ref, link: { address, linked, reason } }: SetWalletLink): Promise<Accepted<InvestorView>> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const { wallets, lostWallets, unlinkingWallets } = investorView(await findInvestor(manager, issuerId, ref));
      if (lostWallets.includes(address)) throw walletConflict(address, LOST);
      if (!linked && ![...wallets, ...unlinkingWallets].includes(address)) throw notFound('wallet', address);

      const write = linked ? { addWallets: [address] } : { wallets: wallets.filter((other) => other !== address) };
      const audit = { action: linked ? 'wallet.linked' : 'wallet.unlinked', details: { reason } };
      await saveInvestor(change, { ref, facts: {}, ...write }, { audit });
      return readInvestorView(manager, issuerId, ref);
    });
  }
}

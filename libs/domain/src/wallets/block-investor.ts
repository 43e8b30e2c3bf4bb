import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, type Change, Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { findInvestor, type InvestorView, isLost, readInvestorView } from '../investors';
import { blockedOnChain } from './wallet';

export class SetInvestorBlock extends Command<Accepted<InvestorView>> {
  constructor(
    readonly actor: Actor,
    readonly ref: string,
    readonly block: { blocked: boolean; reason: string },
  ) {
    super();
  }
}

export async function setInvestorBlock(
  change: Change,
  ref: string,
  { blocked, reason }: SetInvestorBlock['block'],
): Promise<InvestorView> {
  const { manager, issuerId } = change;
  const investor = await findInvestor(manager, issuerId, ref);
  const governed = investor.wallets
    .filter((wallet) => !isLost(wallet) && (blocked || !wallet.blocked))
    .map(({ address }) => address);
  const differs = investor.blocked !== blocked;
  // Unblocking is also how a block that was made by hand on chain is lifted.
  const byHand = differs || blocked ? [] : await blockedOnChain(manager, issuerId, governed);

  if (differs || byHand.length > 0) {
    await sql(manager, 'update investor set blocked = $2, updated_at = now() where id = $1', [investor.id, blocked]);
    change.audit(blocked ? 'investor.blocked' : 'investor.unblocked', `investor:${ref}`, { reason });
    const kind = blocked ? 'block' : 'unblock';
    await change.enqueue((differs ? governed : byHand).map((wallet) => ({ kind, wallet })));
  }
  return readInvestorView(manager, issuerId, ref);
}

@CommandHandler(SetInvestorBlock)
export class SetInvestorBlockHandler implements ICommandHandler<SetInvestorBlock> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, ref, block }: SetInvestorBlock): Promise<Accepted<InvestorView>> {
    return this.changes.run(actor, (change) => setInvestorBlock(change, ref, block));
  }
}

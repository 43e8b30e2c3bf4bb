import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, type Change, Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { LOST, readWallet, walletConflict, type WalletView } from './wallet';

export class SetWalletBlock extends Command<Accepted<WalletView>> {
  constructor(
    readonly actor: Actor,
    readonly address: string,
    readonly block: { blocked: boolean; reason: string },
  ) {
    super();
  }
}

export async function setWalletBlock(
  change: Change,
  address: string,
  { blocked, reason }: SetWalletBlock['block'],
): Promise<WalletView> {
  const { manager, issuerId } = change;
  const wallet = await readWallet(manager, issuerId, address);
  if (!blocked && wallet.replacedBy !== null) throw walletConflict(address, LOST);
  const liftsBlockByHand = !blocked && !wallet.blocked && wallet.blockedOnChain;
  if (wallet.blockedBy.includes('wallet') === blocked && !liftsBlockByHand) return wallet;

  await sql(
    manager,
    `insert into wallet (issuer_id, address, blocked) values ($1, $2, $3)
         on conflict (issuer_id, address) do update set blocked = $3`,
    [issuerId, address, blocked],
  );
  change.audit(blocked ? 'wallet.blocked' : 'wallet.unblocked', `wallet:${address}`, { reason });
  const after = await readWallet(manager, issuerId, address);
  if (after.blocked === blocked) await change.enqueue([{ kind: blocked ? 'block' : 'unblock', wallet: address }]);
  return after;
}

@CommandHandler(SetWalletBlock)
export class SetWalletBlockHandler implements ICommandHandler<SetWalletBlock> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, address, block }: SetWalletBlock): Promise<Accepted<WalletView>> {
    return this.changes.run(actor, (change) => setWalletBlock(change, address, block));
  }
}

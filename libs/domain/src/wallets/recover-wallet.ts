import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { quote } from '@gatehouse/modules';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, invalidInput } from '../common';
import { sql } from '../database';
import {
  BEING_UNLINKED,
  findInvestor,
  type InvestorView,
  isLost,
  linkConflicts,
  type LinkedWallet,
  readInvestorView,
  type StoredInvestor,
  storeLinks,
} from '../investors';
import { Priority } from '../operations';
import { LOST, readWallet, walletConflict } from './wallet';

export class RecoverWallet extends Command<Accepted<InvestorView>> {
  constructor(
    readonly actor: Actor,
    readonly ref: string,
    readonly recovery: { lost: string; replacement: string; reason: string },
  ) {
    super();
  }
}

function recoverable(investor: StoredInvestor, address: string): LinkedWallet {
  const wallet = investor.wallets.find((own) => own.address === address);
  if (!wallet) {
    throw walletConflict(address, { code: 'wallet-not-linked', message: `is not linked to ${quote(investor.ref)}` });
  }
  if (isLost(wallet)) throw walletConflict(address, LOST);
  if (wallet.unlinking) throw walletConflict(address, BEING_UNLINKED);
  return wallet;
}

/** Refuses a wallet that cannot take a lost one's place, and says whether it is the investor's already. */
async function checkReplacement(
  { manager, issuerId }: Change,
  ref: string,
  address: string,
): Promise<{ isOwn: boolean }> {
  const wallet = await readWallet(manager, issuerId, address);
  const isOwn = wallet.ref === ref;
  const fault = isOwn ? undefined : (await linkConflicts(manager, issuerId, [address])).get(address);
  if (fault) throw walletConflict(address, fault);
  if (wallet.unlinking) throw walletConflict(address, BEING_UNLINKED);
  if (wallet.blocked || wallet.blockedOnChain) {
    throw walletConflict(address, { code: 'wallet-blocked', message: 'is blocked, so it cannot replace another' });
  }
  return { isOwn };
}

/**
 * A recovery jumps the queue. A freeze that it overtook would land on the emptied wallet, or overwrite the amount that
 * the replacement has just taken over, and either frees tokens.
 */
async function putFreezesFirst({ manager, issuerId }: Change, wallets: string[]): Promise<void> {
  await sql(
    manager,
    `update chain_task set priority = ${Priority.stop}, payload = payload || '{"beforeRecovery": true}'
     where registry_id in (select id from registry where issuer_id = $1)
       and kind = 'freeze' and status in ('pending', 'submitted') and subject = any($2)`,
    [issuerId, wallets],
  );
}

@CommandHandler(RecoverWallet)
export class RecoverWalletHandler implements ICommandHandler<RecoverWallet> {
  constructor(private readonly changes: Changes) {}

  async execute({
    actor,
    ref,
    recovery: { lost, replacement, reason },
  }: RecoverWallet): Promise<Accepted<InvestorView>> {
    if (lost === replacement) throw invalidInput([{ path: 'replacement', message: 'must differ from lost' }]);
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const investor = await findInvestor(manager, issuerId, ref);
      const { position } = recoverable(investor, lost);
      const { isOwn } = await checkReplacement(change, ref, replacement);

      if (!isOwn) await storeLinks(change, [{ address: replacement, investorId: investor.id, position }]);
      await sql(
        manager,
        `with touched as (update investor set updated_at = now() where id = $1)
         update wallet set replaced_by = $3, recovery_order = nextval('recovery_order')
         where investor_id = $1 and address = $2`,
        [investor.id, lost, replacement],
      );
      await putFreezesFirst(change, [lost, replacement]);
      change.audit('wallet.recovered', `investor:${ref}`, { lost, replacement, reason });
      await change.enqueue([
        { kind: 'block', wallet: lost },
        { kind: 'investor', investorId: investor.id, revokes: true },
      ]);
      return readInvestorView(manager, issuerId, ref);
    });
  }
}

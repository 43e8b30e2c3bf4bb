import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ERASURE_ACTION, erasureSubject } from '../audit';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, invalidInput } from '../common';
import { sql } from '../database';
import { forgetHistory } from '../history';
import { findInvestor, isLost, issuerOnChain, type StoredInvestor, storeUnlinks } from '../investors';
import type { ChainWork } from '../operations';
import { eraseRefusalMessages } from '../violations';
import { eraseDealings } from './dealings';
import { eraseCopies } from './erase-copies';
import { eraseEntries } from './erase-entries';
import type { Mentions } from './mentions';
import { erasabilityOf, mentionsOf } from './obstacles';
import { eraseOnboarding } from './onboarding-data';
import { deleteProposals } from './proposals';

export type Erasure = Accepted<{ pseudonym: string; auditEntries: number }>;

export class EraseInvestor extends Command<Erasure> {
  constructor(
    readonly actor: Actor,
    readonly ref: string,
    readonly reason: string | undefined,
  ) {
    super();
  }
}

/**
 * The row stays, with no facts, because the chain knows its number and its lost wallets. Blocks stay too: the other
 * wallets are unlinked, and each takes the investor's block with it.
 */
async function emptyRecord(change: Change, investor: StoredInvestor, pseudonym: string): Promise<void> {
  const { manager, issuerId } = change;
  const { id: investorId, ref } = investor;
  await sql(manager, 'delete from allowlist_entry where issuer_id = $1 and ref = $2', [issuerId, ref]);
  await sql(
    manager,
    `with warnings as (delete from expiry_warning where investor_id = $2),
     violations as (delete from violation where token_id in (select id from token where issuer_id = $1) and key = 'i' || $3)
     update investor set ref = $4, name = null, type = null, country = null, kyc_level = 0, kyc_expires_at = null,
       accredited = false, lists = '{}', updated_at = now() where id = $2`,
    [issuerId, investorId, ref, pseudonym],
  );
  const claims = await sql(manager, 'delete from claim where investor_id = $1 returning 1', [investorId]);
  const wallets = investor.wallets.filter((wallet) => !isLost(wallet)).map(({ address }) => address);
  await storeUnlinks(change, wallets, !(await issuerOnChain(change)).hasRegistry);
  await forgetHistory(manager, investorId);
  await eraseRefusalMessages(
    manager,
    issuerId,
    investor.wallets.map(({ address }) => address),
  );
  await eraseDealings(manager, investorId);
  await sql(
    manager,
    `delete from vendor_risk where account_id in (select id from vendor_account where issuer_id = $1)
       and subject = any($2) and not sanctioned`,
    [issuerId, investor.wallets.map(({ address }) => address)],
  );

  // The facts go ahead of the queue, so the wallets lose their rights at once, and also if an unlinking is refused.
  const work: ChainWork[] = wallets.map((wallet) => ({ kind: 'unlink', wallet, investorId }));
  if (claims.length > 0) work.unshift({ kind: 'claims', investorId, revokes: true });
  if (investor.wallets.length > 0) work.unshift({ kind: 'investor', investorId, revokes: true });
  await change.enqueue(work);
}

export function requireNameless(reason: string | undefined, mentions: Mentions): void {
  if (!mentions.names(reason, 'reason')) return;
  throw invalidInput([{ path: 'reason', message: 'stays in the audit log, so it must not name the investor' }]);
}

/** Takes a reference out of everything but the register, and gives the number of audit entries that lost a part. */
export async function eraseMentions(
  change: Change,
  ref: string,
  mentions: Mentions,
  { erasure, reason }: { erasure: string; reason: string | undefined },
): Promise<number> {
  const { manager, issuerId } = change;
  const proposalIds = await deleteProposals(manager, issuerId, ref, mentions);
  const entries = await eraseEntries(manager, issuerId, mentions, { erasure, proposalIds });
  await eraseCopies(manager, issuerId, mentions);
  await eraseOnboarding(manager, issuerId, ref);
  change.audit(ERASURE_ACTION, erasureSubject(erasure), { entries, reason });
  return new Set(Object.values(entries).flat()).size;
}

@CommandHandler(EraseInvestor)
export class EraseInvestorHandler implements ICommandHandler<EraseInvestor> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, ref, reason }: EraseInvestor): Promise<Erasure> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const investor = await findInvestor(manager, issuerId, ref);
      const erasure = randomUUID();
      const pseudonym = `erased-${erasure}`;
      const mentions = await mentionsOf(manager, issuerId, investor, pseudonym);
      requireNameless(reason, mentions);
      const { obstacles, retainedUntil } = await erasabilityOf(manager, issuerId, investor, mentions);
      const [first] = obstacles;
      if (first) throw conflict('not-erasable', first.message, { obstacles, retainedUntil });

      const auditEntries = await eraseMentions(change, ref, mentions, { erasure, reason });
      await emptyRecord(change, investor, pseudonym);
      return { pseudonym, auditEntries };
    });
  }
}

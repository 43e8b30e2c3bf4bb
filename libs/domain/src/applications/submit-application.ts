import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { forbidden, mayCall } from '../access';
import { type Change, Changes } from '../changes';
import { conflict } from '../common';
import { sql } from '../database';
import { isLost, readInvestors, saveInvestor, type StoredInvestor } from '../investors';
import type { Applicant } from './application';
import { type ApplicationView, readApplicationView, type Requester } from './application-view';
import type { IdentityRecord } from './identity';
import { recordIdentity } from './record-identity';

export class SubmitApplication extends Command<ApplicationView> {
  constructor(
    readonly requester: Requester,
    readonly ref: string,
    readonly applicant: Applicant,
    readonly identity?: IdentityRecord,
  ) {
    super();
  }
}

async function requireNoneOpen({ manager, issuerId }: Change, ref: string): Promise<void> {
  const [open] = await sql<{ id: string }>(
    manager,
    `select id from application where issuer_id = $1 and ref = $2 and status in ('pending', 'in-review')`,
    [issuerId, ref],
  );
  if (!open) return;
  const message = `The application ${open.id} for this reference is still open. Withdraw it to send another.`;
  throw conflict('application-open', message, { applicationId: open.id });
}

function requireMayName(investor: StoredInvestor, wallets: string[], { roles }: Requester): void {
  const lost = investor.wallets.find((wallet) => isLost(wallet) && wallets.includes(wallet.address));
  if (lost) throw conflict('wallet-lost', `The wallet ${lost.address} was recovered, and is blocked for good.`);
  const addsOne = wallets.some((wallet) => !investor.wallets.some(({ address }) => address === wallet));
  // Whoever could add a wallet to an investor could lend that investor's lists and claims to anyone.
  if (addsOne && !mayCall(roles, ['compliance'])) {
    throw forbidden('The reference is an investor already, and adding a wallet to it needs the role compliance.');
  }
}

/** A blocked wallet or investor is no reason to turn an application away: it must be screened, and leave its record. */
@CommandHandler(SubmitApplication)
export class SubmitApplicationHandler implements ICommandHandler<SubmitApplication> {
  constructor(private readonly changes: Changes) {}

  execute({ requester, ref, applicant, identity }: SubmitApplication): Promise<ApplicationView> {
    return this.changes.run(requester.actor, async (change) => {
      const { manager, issuerId } = change;
      await requireNoneOpen(change, ref);
      const investor = (await readInvestors(manager, issuerId, [ref])).get(ref);
      if (investor) requireMayName(investor, applicant.wallets, requester);
      await saveInvestor(change, { ref, facts: {}, addWallets: applicant.wallets }, { dryRun: true });

      const [row] = await sql<{ id: string }>(
        manager,
        `insert into application (issuer_id, ref, investor_id, applicant, identity, waiting_for)
         values ($1, $2, $3, $4, '{}', '{screening}') returning id`,
        [issuerId, ref, investor?.id, JSON.stringify(applicant)],
      );
      const { id } = row as { id: string };
      change.audit('application.submitted', `application:${id}`, { ref });
      if (identity) await recordIdentity(change, { id, ref }, identity);
      return readApplicationView(manager, requester, id);
    });
  }
}

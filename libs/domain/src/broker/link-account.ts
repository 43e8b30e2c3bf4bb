import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { LinkRequest } from '@gatehouse/providers';
import { Changes } from '../changes';
import { conflict, DomainError } from '../common';
import { sql } from '../database';
import { brokerActor } from './broker';
import { CLIENT_COLUMNS, type ClientView } from './clients';

/** `repeated`: the same two accounts were linked before. */
export class LinkAccount extends Command<{ clientId: string; repeated: boolean }> {
  constructor(
    readonly issuerId: string,
    readonly request: LinkRequest,
  ) {
    super();
  }
}

export const ALREADY_LINKED = 'Account already linked';

@CommandHandler(LinkAccount)
export class LinkAccountHandler implements ICommandHandler<LinkAccount> {
  constructor(private readonly changes: Changes) {}

  execute({ issuerId, request: { email, account } }: LinkAccount): Promise<{ clientId: string; repeated: boolean }> {
    const wanted = email.trim().toLowerCase();
    return this.changes.run(brokerActor(issuerId), async (change) => {
      const known = await sql<ClientView>(
        change.manager,
        `select ${CLIENT_COLUMNS} from broker_client where issuer_id = $1 and (email = $2 or account = $3)`,
        [issuerId, wanted, account],
      );
      const client = known.find((candidate) => candidate.email === wanted);
      if (!client) throw new DomainError('not-found', 'client-not-found', 'Email not found');
      const { clientId, ref } = client;
      if (client.account === account) return { clientId, repeated: true };
      if (known.some((candidate) => candidate.account !== null)) throw conflict('already-linked', ALREADY_LINKED);
      await sql(change.manager, 'update broker_client set account = $2, linked_at = now() where client_id = $1', [
        clientId,
        account,
      ]);
      change.audit('broker-client.linked', `investor:${ref}`);
      return { clientId, repeated: false };
    });
  }
}

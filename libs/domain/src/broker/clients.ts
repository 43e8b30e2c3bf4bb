import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { InvalidValue } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { Changes } from '../changes';
import { type Actor, conflict, notFound, parseText } from '../common';
import { sql } from '../database';
import { findInvestor } from '../investors';

export const LONGEST_EMAIL = 254;

/** An investor who may mint and redeem through the broker. */
export interface ClientView {
  ref: string;
  clientId: string;
  email: string;
  account: string | null;
  linkedAt: Date | null;
}

export const CLIENT_COLUMNS = `(select ref from investor where id = investor_id) as ref, client_id as "clientId", email,
  account, linked_at as "linkedAt"`;

export function parseEmail(text: unknown): string {
  const email = parseText(text, LONGEST_EMAIL).toLowerCase();
  if (/^[^\s@]+@[^\s@]+$/.test(email)) return email;
  throw new InvalidValue('must be an email address');
}

/** The id that the broker knows an investor by, once it has linked their accounts. */
export async function linkedClientId(manager: EntityManager, investorId: string | null): Promise<string | undefined> {
  const statement = 'select client_id as id from broker_client where investor_id = $1 and account is not null';
  const [client] = await sql<{ id: string }>(manager, statement, [investorId]);
  return client?.id;
}

/** A null email removes the client, and its link with it. */
export class SetClient extends Command<ClientView> {
  constructor(
    readonly actor: Actor,
    readonly ref: string,
    readonly email: string | null,
  ) {
    super();
  }
}

@CommandHandler(SetClient)
export class SetClientHandler implements ICommandHandler<SetClient> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, ref, email }: SetClient): Promise<ClientView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const { id } = await findInvestor(manager, issuerId, ref);
      const others = 'select from broker_client where issuer_id = $1 and investor_id <> $2 and email = $3';
      if ((await sql(manager, others, [issuerId, id, email])).length > 0) {
        throw conflict('email-taken', "Another of the broker's clients has this email address.");
      }
      const [client] =
        email === null
          ? await sql<ClientView>(
              manager,
              `delete from broker_client where investor_id = $1 returning ${CLIENT_COLUMNS}`,
              [id],
            )
          : await sql<ClientView>(
              manager,
              `insert into broker_client (issuer_id, investor_id, email) values ($1, $2, $3)
               on conflict (investor_id) do update set email = $3 returning ${CLIENT_COLUMNS}`,
              [issuerId, id, email],
            );
      if (!client) throw notFound('client', ref);
      change.audit(email === null ? 'broker-client.removed' : 'broker-client.set', `investor:${ref}`);
      return client;
    });
  }
}

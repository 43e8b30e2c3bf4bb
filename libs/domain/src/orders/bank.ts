import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { EntityManager } from 'typeorm';
import { Changes } from '../changes';
import { type Actor, DomainError } from '../common';
import { sql } from '../database';
import { USUAL_OVERLAP_SECONDS } from '../follow-ups';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { newSecret } from '../webhooks';

export interface BankView {
  webhookPath: string;
  cidrs: string[];
  previousSecretExpiresAt: Date | null;
  createdAt: Date;
  /** Only in the answer that made it. */
  secret?: string;
}

export function bankSealingContext(issuerId: string): string {
  return `bank:${issuerId}`;
}

export async function findBank(manager: EntityManager, issuerId: string): Promise<BankView> {
  const [bank] = await sql<BankView>(
    manager,
    `select '/v1/bank-webhooks/' || issuer_id as "webhookPath", cidrs, created_at as "createdAt",
       case when previous_until > now() then previous_until end as "previousSecretExpiresAt"
     from bank where issuer_id = $1`,
    [issuerId],
  );
  if (bank) return bank;
  throw new DomainError('not-found', 'bank-not-found', 'No bank is connected. PUT /v1/bank connects one.');
}

export type BankChange =
  { action: 'connect'; cidrs: string[] } | { action: 'rotate'; overlapSeconds?: number } | { action: 'disconnect' };

/** Sets how the issuer's bank proves itself. */
export class ChangeBank extends Command<BankView> {
  constructor(
    readonly actor: Actor,
    readonly asked: BankChange,
  ) {
    super();
  }
}

@CommandHandler(ChangeBank)
export class ChangeBankHandler implements ICommandHandler<ChangeBank> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, asked }: ChangeBank): Promise<BankView> {
    const { issuerId } = actor;
    const secret = newSecret();
    const seal = (): Buffer => new SecretBox(this.settings.secretKeys).seal(secret, bankSealingContext(issuerId));
    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      if (asked.action === 'connect') {
        const values = [issuerId, asked.cidrs];
        const isNew =
          (await sql(manager, 'update bank set cidrs = $2 where issuer_id = $1 returning 1', values)).length === 0;
        if (isNew)
          await sql(manager, 'insert into bank (issuer_id, cidrs, sealed_secret) values ($1, $2, $3)', [
            ...values,
            seal(),
          ]);
        change.audit(isNew ? 'bank.connected' : 'bank.changed', 'bank', { cidrs: asked.cidrs });
        return { ...(await findBank(manager, issuerId)), ...(isNew && { secret }) };
      }
      const bank = await findBank(manager, issuerId);
      if (asked.action === 'disconnect') {
        await sql(manager, 'delete from bank where issuer_id = $1', [issuerId]);
        change.audit('bank.disconnected', 'bank');
        return bank;
      }
      const { overlapSeconds = USUAL_OVERLAP_SECONDS } = asked;
      await sql(
        manager,
        `update bank set sealed_secret = $2, previous_secret = sealed_secret,
           previous_until = now() + make_interval(secs => $3) where issuer_id = $1`,
        [issuerId, seal(), overlapSeconds],
      );
      change.audit('bank.secret-rotated', 'bank', { overlapSeconds });
      return { ...(await findBank(manager, issuerId)), secret };
    });
  }
}

import { timingSafeEqual } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { type Change, Changes } from '../changes';
import { DomainError, LOGGER, type Logger } from '../common';
import { sql } from '../database';
import { type Cause, type OutsideCall, requireAddress } from '../follow-ups';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { signatureOf } from '../webhooks';
import { bankSealingContext } from './bank';
import { type BankMessage, readBankMessage } from './bank-message';
import { orderNamedBy } from './matching';
import { findPayment, type PaymentStatus, queuePayment } from './payment';
import { bankActor, PaymentSteps } from './payment-steps';

/** How far a message's timestamp may be from now, either way. */
export const TOLERANCE_SECONDS = 300;

/** The request that stored a payment matches it too. The worker steps in if that has not happened by then. */
const WORKER_STEPS_IN_AFTER = '2 seconds';

export interface PaymentReceipt {
  id: string;
  status: PaymentStatus;
  /** The code of the payment's cause. */
  cause: string | null;
  repeated: boolean;
}

export class ReceivePayment extends Command<PaymentReceipt> {
  constructor(
    readonly issuerId: string,
    readonly call: OutsideCall,
  ) {
    super();
  }
}

function isAmong(signatures: string, expected: string): boolean {
  const wanted = Buffer.from(expected);
  return signatures
    .split(' ')
    .map((signature) => Buffer.from(signature))
    .some((given) => given.length === wanted.length && timingSafeEqual(given, wanted));
}

function doubtAbout({ faults }: BankMessage, hasTwin: boolean): Cause | undefined {
  if (hasTwin)
    return {
      code: 'id-reused',
      message: 'The bank has sent another message with this id. It may be a correction, or other money.',
    };
  if (faults.length > 0) return { code: 'unreadable', message: `The message is signed, but ${faults.join('; ')}.` };
  return undefined;
}

async function store(change: Change, message: BankMessage): Promise<{ id: string; repeated: boolean }> {
  const { manager, issuerId } = change;
  const { bankId, fingerprint, amount, currency, payer } = message;
  const twins = await sql<{ id: string; fingerprint: string }>(
    manager,
    'select id, fingerprint from bank_payment where issuer_id = $1 and bank_id = $2',
    [issuerId, bankId],
  );
  const same = twins.find((twin) => twin.fingerprint === fingerprint);
  if (same) return { id: same.id, repeated: true };

  const [stored] = await sql<{ id: string }>(
    manager,
    `insert into bank_payment (issuer_id, bank_id, fingerprint, amount, currency, payer, status, due_at)
     values ($1, $2, $3, $4, $5, $6, 'received', now() + interval '${WORKER_STEPS_IN_AFTER}') returning id`,
    [issuerId, bankId, fingerprint, amount, currency, payer],
  );
  if (!stored) throw new Error('The payment was not stored.');
  change.audit('payment.received', `payment:${stored.id}`, { bankId, amount, currency });
  const doubt = doubtAbout(message, twins.length > 0);
  if (doubt) {
    const payment = await findPayment(manager, issuerId, stored.id);
    const named = await orderNamedBy(manager, payment);
    await queuePayment(change, { ...payment, orderId: typeof named === 'string' ? named : null }, doubt);
  }
  return { id: stored.id, repeated: false };
}

@CommandHandler(ReceivePayment)
export class ReceivePaymentHandler implements ICommandHandler<ReceivePayment> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly steps: PaymentSteps,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async execute({ issuerId, call }: ReceivePayment): Promise<PaymentReceipt> {
    const message = readBankMessage(call.bytes, await this.verify(issuerId, call));
    const { id, repeated } = await this.changes.run(bankActor(issuerId), (change) => store(change, message));
    // It is stored, so the bank is told so even if the policy cannot be asked just now.
    await this.steps
      .take(issuerId, id)
      .catch((err: unknown) => this.logger.warn({ err, id }, 'a payment is left to the worker'));
    const { status, cause } = await findPayment(this.dataSource.manager, issuerId, id);
    return { id, status, cause: cause?.code ?? null, repeated };
  }

  /** Gives the id of the delivery. An issuer without a bank is answered like a wrong signature. */
  private async verify(issuerId: string, call: OutsideCall): Promise<string> {
    const header = (name: string): string => String(call.headers[`webhook-${name}`] ?? '');
    const [id, timestamp] = [header('id'), header('timestamp')];
    const [bank] = await sql<{ cidrs: string[]; current: Buffer; previous: Buffer | null }>(
      this.dataSource.manager,
      `select cidrs, sealed_secret as current, case when previous_until > now() then previous_secret end as previous
       from bank where issuer_id = $1`,
      [issuerId],
    );
    const box = new SecretBox(this.settings.secretKeys);
    const signs = (sealed: Buffer | null): boolean =>
      sealed !== null &&
      isAmong(
        header('signature'),
        signatureOf(box.open(sealed, bankSealingContext(issuerId)), id, timestamp, call.bytes),
      );
    const isWellFormed = /^[\x21-\x7e]{1,255}$/.test(id) && /^\d{1,15}$/.test(timestamp);
    if (!bank || !isWellFormed || !(signs(bank.current) || signs(bank.previous))) {
      const message =
        "webhook-id, webhook-timestamp and the body are not signed with the secret of this issuer's bank.";
      throw new DomainError('unauthenticated', 'bad-signature', message);
    }
    requireAddress(call, bank.cidrs);
    if (Math.abs(Date.now() / 1000 - Number(timestamp)) > TOLERANCE_SECONDS) {
      const message = `webhook-timestamp must be within ${TOLERANCE_SECONDS} seconds of now. Sign each attempt anew.`;
      throw new DomainError('unauthenticated', 'stale-timestamp', message);
    }
    return id;
  }
}

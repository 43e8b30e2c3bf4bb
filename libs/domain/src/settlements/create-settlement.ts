import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { hashOfTerms, type SettlementTerms } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Accepted, Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { inspectPaymentToken, type PaymentAsset } from '../payments';
import { type PayableToken, payableToken, wordOfId } from '../token-contracts';
import { FieldReader, tokenNow, tokenSubject } from '../tokens';
import { settlementById } from './settlement';
import { factsOf, type SettlementView, settlementView } from './settlement-view';

export interface NewSettlement {
  seller: string;
  buyer: string;
  amount: string;
  paymentToken: string;
  payment: string;
  expiresAt: number;
  description?: string | null;
}

/** Stores terms for the parties to sign. The policy is not asked yet: what is missing may be made good meanwhile. */
export class CreateSettlement extends Command<Accepted<SettlementView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: NewSettlement,
  ) {
    super();
  }
}

function readTerms(
  input: NewSettlement,
  token: PayableToken,
  asset: PaymentAsset,
  now: number,
): Omit<SettlementTerms, 'id'> {
  const { seller, buyer, paymentToken, expiresAt } = input;
  const fields = new FieldReader(token.decimals);
  const amount = fields.positiveAmount('amount', input.amount);
  const payment = fields.positiveAmount('payment', input.payment, asset.decimals);
  if (buyer === seller) fields.fault('buyer', 'must differ from seller');
  if (paymentToken === token.address) fields.fault('paymentToken', `must not be ${token.symbol} itself`);
  if (expiresAt <= now) fields.fault('expiresAt', `must be in the future, and it is now ${formatTime(now)}`);
  fields.throwIfFaulty();
  const numbers = { amount: String(amount), payment: String(payment), expiresAt: String(expiresAt) };
  return { token: token.address, seller, buyer, paymentToken, ...numbers };
}

@CommandHandler(CreateSettlement)
export class CreateSettlementHandler implements ICommandHandler<CreateSettlement> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, symbol, input }: CreateSettlement): Promise<Accepted<SettlementView>> {
    const token = await payableToken(this.dataSource.manager, actor.issuerId, symbol, 'settlements');
    const asset = await inspectPaymentToken(this.networks.client(token.network), input.paymentToken, 'paymentToken');
    const id = randomUUID();
    const terms = {
      id: wordOfId(id),
      ...readTerms(input, token, asset, await tokenNow(this.dataSource.manager, token)),
    };
    return this.changes.run(actor, async (change) => {
      await sql(
        change.manager,
        'insert into settlement (id, token_id, description, terms, terms_hash, payment_token) values ($1, $2, $3, $4, $5, $6)',
        [id, token.id, input.description, terms, hashOfTerms(terms), asset],
      );
      const settlement = await settlementById(change.manager, token.id, id);
      change.audit('settlement.created', tokenSubject(token), {
        ...factsOf(settlement),
        description: input.description,
      });
      if (settlement.contract === null)
        await change.enqueue([{ kind: 'settlement.deploy', subject: id, tokenId: token.id }]);
      return settlementView(settlement, this.networks);
    });
  }
}

import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DAY, formatAmount, formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { Changes } from '../changes';
import { MoveJudge } from '../checks';
import { type Actor, type FieldFault, invalidInput } from '../common';
import { sql } from '../database';
import { findInvestor, isLost, type StoredInvestor } from '../investors';
import { transferRefused } from '../moves';
import { requireControls } from '../standards';
import { FieldReader, findToken, type TokenRef } from '../tokens';
import { isPayable, totalOf } from './money';
import { buyerOf, findOrder, orderView, type OrderView } from './order';
import { newReference } from './reference';

export const DEFAULT_ORDER_DAYS = 7;

export interface OrderInput {
  ref?: string;
  wallet?: string;
  amount: string;
  /** Of one token. */
  price: string;
  currency: string;
  expiresAt?: number;
}

export type CreatedOrder = OrderView & { warnings: FieldFault[] };

export class CreateOrder extends Command<CreatedOrder> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: OrderInput,
  ) {
    super();
  }
}

/** The wallet that was asked for, or else the investor's first that is in use. */
function walletOf(investor: StoredInvestor | undefined, asked: string | undefined): string {
  const usable = investor?.wallets.find((wallet) => !isLost(wallet) && !wallet.unlinking && !wallet.blocked);
  const wallet = asked ?? (usable ?? investor?.wallets[0])?.address;
  if (wallet === undefined) throw invalidInput([{ path: 'ref', message: 'is of an investor who has no wallet' }]);
  if (investor && !investor.wallets.some(({ address }) => address === wallet)) {
    throw invalidInput([{ path: 'wallet', message: "is not one of this investor's wallets" }]);
  }
  return wallet;
}

function readTerms(token: TokenRef, input: OrderInput): { units: bigint; total: string } {
  const fields = new FieldReader(token.decimals);
  const units = fields.amount('amount', input.amount);
  const total = totalOf(units, token.decimals, input.price, input.currency);
  if (units === 0n) fields.fault('amount', 'must be above zero');
  if (!isPayable(total)) fields.fault('price', 'makes a total of more than 30 digits');
  fields.throwIfFaulty();
  return { units, total };
}

async function warningsOf(manager: EntityManager, issuerId: string, expiresAt: number): Promise<FieldFault[]> {
  const hasBank = (await sql(manager, 'select from bank where issuer_id = $1', [issuerId])).length > 0;
  return [
    ...(expiresAt * 1000 <= Date.now() ? [{ path: 'expiresAt', message: 'is in the past' }] : []),
    ...(hasBank ? [] : [{ path: '', message: 'No bank is connected, so no payment can arrive. See PUT /v1/bank.' }]),
  ];
}

@CommandHandler(CreateOrder)
export class CreateOrderHandler implements ICommandHandler<CreateOrder> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
  ) {}

  async execute({ actor, symbol, input }: CreateOrder): Promise<CreatedOrder> {
    const { issuerId } = actor;
    const { ref, price, currency, expiresAt = Math.floor(Date.now() / 1000) + DEFAULT_ORDER_DAYS * DAY } = input;
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    await requireControls(this.dataSource.manager, [{ kind: 'mint', tokenId: token.id }]);
    const { units, total } = readTerms(token, input);
    const investor = ref === undefined ? undefined : await findInvestor(this.dataSource.manager, issuerId, ref);
    const wallet = walletOf(investor, input.wallet);
    const mint = { kind: 'mint', to: wallet, amount: units } as const;
    const [refusals = []] = await this.moveJudge.judge(this.dataSource.manager, token.id, [mint]);

    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      const buyer = await buyerOf(manager, token, wallet, investor?.id ?? null);
      if (refusals.length + buyer.reasons.length > 0) throw transferRefused([...refusals, ...buyer.reasons]);
      const amount = formatAmount(units, token.decimals);
      let id: string | undefined;
      while (id === undefined) {
        const [created] = await sql<{ id: string }>(
          manager,
          `insert into bank_order (issuer_id, token_id, investor_id, wallet, amount, price, total, currency, reference, expires_at)
           values ($1, $2, $3, $4, $5, $6, $7, $8, $9, to_timestamp($10)) on conflict do nothing returning id`,
          [issuerId, token.id, buyer.investorId, wallet, amount, price, total, currency, newReference(), expiresAt],
        );
        id = created?.id;
      }
      const details = { token: symbol, wallet, amount, price, total, currency, expiresAt: formatTime(expiresAt) };
      change.audit('order.created', `order:${id}`, details);
      const warnings = await warningsOf(manager, issuerId, expiresAt);
      return { ...orderView(await findOrder(manager, issuerId, id)), warnings };
    });
  }
}

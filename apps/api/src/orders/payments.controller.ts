import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { DecidePayment, ErasePayer, OrderQueries, PaymentSteps, type PaymentView } from '@gatehouse/domain/orders';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { Caller, READERS, ReasonDto, Route, Tag } from '../http';
import { REFUSED, WRONG_STATUS } from './followed.dto';
import {
  AssignPaymentDto,
  BankPayment,
  BankTotals,
  MintForPaymentDto,
  PaymentParams,
  PaymentQuery,
  RefundPaymentDto,
} from './payments.dto';

type Decided = Promise<Accepted<PaymentView>>;

const DECISION = { roles: ['issuance'], answer: BankPayment, errors: { 409: WRONG_STATUS } } as const;

const MAY_MINT = {
  ...DECISION,
  chain: true,
  mayWait: true,
  afterWait: (self: PaymentsController, actor: Actor, { id }: PaymentView) => self.afterMint(actor, id),
};

@ApiTags(Tag.orders)
@Controller('v1/payments')
export class PaymentsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly orders: OrderQueries,
    private readonly steps: PaymentSteps,
  ) {}

  @Get()
  @Route({
    summary: 'List the payments that the bank has told of',
    description: 'Newest first.',
    roles: READERS,
    answer: BankPayment,
    page: true,
  })
  list(@Caller() actor: Actor, @Query() query: PaymentQuery): Promise<Page<PaymentView>> {
    return this.orders.payments(actor.issuerId, query);
  }

  @Get('totals')
  @Route({ summary: 'Account for all money received', roles: READERS, answer: BankTotals })
  totals(@Caller() actor: Actor): Promise<BankTotals> {
    return this.orders.totals(actor.issuerId);
  }

  @Get(':id')
  @Route({ summary: 'Read a payment', roles: READERS, answer: BankPayment })
  get(@Caller() actor: Actor, @Param() { id }: PaymentParams): Promise<PaymentView> {
    return this.orders.payment(actor.issuerId, id);
  }

  @Post(':id/mint')
  @Route({
    ...MAY_MINT,
    summary: 'Mint for a queued payment after all',
    description: "The order's expiry, cancellation and price give way. The policy and `canBuyFromOffering` do not.",
    errors: {
      409: `${WRONG_STATUS} \`amount-needed\`: the money is not the order's total.`,
      422: REFUSED,
      503: CANNOT_JUDGE,
    },
  })
  mint(@Caller() actor: Actor, @Param() { id }: PaymentParams, @Body() body: MintForPaymentDto): Decided {
    return this.commands.execute(new DecidePayment(actor, id, { ...body, action: 'mint' }));
  }

  @Post(':id/assign')
  @Route({
    ...MAY_MINT,
    summary: 'Assign a queued payment to an order',
    description: 'It is matched as if it had named that order: it mints, or stays in the queue with a new cause.',
  })
  assign(@Caller() actor: Actor, @Param() { id }: PaymentParams, @Body() body: AssignPaymentDto): Decided {
    return this.commands.execute(new DecidePayment(actor, id, { ...body, action: 'assign' }));
  }

  @Post(':id/refund')
  @Route({
    ...DECISION,
    summary: 'Mark a queued payment as refunded',
    description: 'It records a refund that you make at your bank. Gatehouse moves no money.',
  })
  refund(@Caller() actor: Actor, @Param() { id }: PaymentParams, @Body() body: RefundPaymentDto): Decided {
    return this.commands.execute(new DecidePayment(actor, id, { ...body, action: 'refund' }));
  }

  @Post(':id/dismiss')
  @Route({
    ...DECISION,
    summary: 'Dismiss a queued payment',
    description: 'For a message that is no further money, or money that is not for tokens. It stays in the totals.',
    errors: { 409: `${WRONG_STATUS} \`payment-is-for-an-order\`: mint for it, assign it or refund it.` },
  })
  dismiss(@Caller() actor: Actor, @Param() { id }: PaymentParams, @Body() { reason }: ReasonDto): Decided {
    return this.commands.execute(new DecidePayment(actor, id, { action: 'dismiss', reason }));
  }

  @Post(':id/erase-payer')
  @Route({
    summary: "Erase a payment's payer",
    description: "For a payer who is no investor. An investor's erasure covers the payments for its orders.",
    roles: ['compliance'],
    answer: BankPayment,
    errors: { 409: `${WRONG_STATUS} \`not-erasable\`: the retention has not run out.` },
  })
  erasePayer(@Caller() actor: Actor, @Param() { id }: PaymentParams): Promise<PaymentView> {
    return this.commands.execute(new ErasePayer(actor, id));
  }

  async afterMint({ issuerId }: Actor, id: string): Promise<PaymentView> {
    await this.steps.take(issuerId, id);
    return { ...(await this.orders.payment(issuerId, id)), payer: undefined };
  }
}

import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import {
  type BankView,
  ChangeBank,
  MAX_MESSAGE_BYTES,
  OrderQueries,
  type PaymentReceipt,
  ReceivePayment,
  TOLERANCE_SECONDS,
} from '@gatehouse/domain/orders';
import { Caller, READERS, Route, Signed, type SignedRequest, Tag } from '../http';
import { Bank, BANK_MESSAGE, BankReceipt, BankWebhookParams, OverlapDto, SourceDto } from './bank.dto';

const NO_BANK = { 404: '`bank-not-found`: none is connected.' };

@ApiTags(Tag.orders)
@Controller('v1')
export class BankController {
  constructor(
    private readonly commands: CommandBus,
    private readonly orders: OrderQueries,
  ) {}

  @Put('bank')
  @Route({
    summary: 'Connect your bank, or change its addresses',
    description: 'The first answer has the `secret` that the bank signs with. It is never shown again.',
    roles: ['admin'],
    answer: Bank,
    secret: true,
  })
  connect(@Caller() actor: Actor, @Body() { cidrs }: SourceDto): Promise<BankView> {
    return this.commands.execute(new ChangeBank(actor, { action: 'connect', cidrs }));
  }

  @Get('bank')
  @Route({ summary: "Read the bank's connection", roles: READERS, answer: Bank, errors: NO_BANK })
  get(@Caller() actor: Actor): Promise<BankView> {
    return this.orders.bank(actor.issuerId);
  }

  @Post('bank/rotate-secret')
  @Route({ summary: 'Give the bank a new secret', roles: ['admin'], answer: Bank, secret: true, errors: NO_BANK })
  rotate(@Caller() actor: Actor, @Body() { overlapSeconds }: OverlapDto): Promise<BankView> {
    return this.commands.execute(new ChangeBank(actor, { action: 'rotate', overlapSeconds }));
  }

  @Delete('bank')
  @Route({
    summary: 'Disconnect the bank',
    description: 'Orders and payments stay.',
    roles: ['admin'],
    answer: Bank,
    errors: NO_BANK,
  })
  disconnect(@Caller() actor: Actor): Promise<BankView> {
    return this.commands.execute(new ChangeBank(actor, { action: 'disconnect' }));
  }

  @Post('bank-webhooks/:issuerId')
  @Route({
    summary: 'For the bank: tell of money that has arrived',
    description:
      'Signed as Standard Webhooks describes, with `webhook-id`, `webhook-timestamp` and `webhook-signature`. ' +
      'A 200 means that it is stored. One that cannot be read is stored too, and waits for a decision.',
    roles: 'public',
    signed: { header: '`webhook-signature`', maxBytes: MAX_MESSAGE_BYTES },
    body: BANK_MESSAGE,
    answer: BankReceipt,
    errors: {
      401: `\`bad-signature\`: also if no bank is connected. \`stale-timestamp\`: it is over ${TOLERANCE_SECONDS} seconds off.`,
      403: '`address-not-allowed`: the call is from outside `cidrs`.',
    },
  })
  receive(@Param() { issuerId }: BankWebhookParams, @Signed() request: SignedRequest): Promise<PaymentReceipt> {
    return this.commands.execute(new ReceivePayment(issuerId, request));
  }
}

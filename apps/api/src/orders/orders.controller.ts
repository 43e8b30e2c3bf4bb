import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { CancelOrder, type CreatedOrder, CreateOrder, OrderQueries, type OrderView } from '@gatehouse/domain/orders';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { Caller, READERS, ReasonDto, Route, Tag, TokenParams } from '../http';
import { REFUSED, WRONG_STATUS } from './followed.dto';
import { NewOrder, Order, OrderDto, OrderParams, OrderQuery } from './orders.dto';

@ApiTags(Tag.orders)
@Controller('v1/tokens/:symbol/orders')
export class OrdersController {
  constructor(
    private readonly commands: CommandBus,
    private readonly orders: OrderQueries,
  ) {}

  @Post()
  @Route({
    summary: 'Take an order to be paid by bank',
    description: 'It is judged like a mint, now and again when the money arrives. It reserves nothing under a cap.',
    roles: ['issuance'],
    status: 201,
    answer: NewOrder,
    errors: {
      422: `${REFUSED} \`control-not-supported\`: the token is attached, and cannot be minted.`,
      503: CANNOT_JUDGE,
    },
  })
  create(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() order: OrderDto): Promise<CreatedOrder> {
    return this.commands.execute(new CreateOrder(actor, symbol, order));
  }

  @Get()
  @Route({ summary: 'List the orders', description: 'Newest first.', roles: READERS, answer: Order, page: true })
  list(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Query() query: OrderQuery): Promise<Page<OrderView>> {
    return this.orders.orders(actor.issuerId, symbol, query);
  }

  @Get(':id')
  @Route({ summary: 'Read an order', roles: READERS, answer: Order })
  get(@Caller() actor: Actor, @Param() { symbol, id }: OrderParams): Promise<OrderView> {
    return this.orders.order(actor.issuerId, symbol, id);
  }

  @Post(':id/cancel')
  @Route({
    summary: 'Cancel an order',
    description: 'Money that arrives for it afterwards waits for a decision.',
    roles: ['issuance', 'compliance'],
    answer: Order,
    errors: { 409: WRONG_STATUS },
  })
  cancel(@Caller() actor: Actor, @Param() target: OrderParams, @Body() { reason }: ReasonDto): Promise<OrderView> {
    return this.commands.execute(new CancelOrder(actor, target, reason));
  }
}

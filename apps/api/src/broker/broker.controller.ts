import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  type Asset,
  BrokerQueries,
  type BrokerView,
  ChangeBroker,
  type ClientView,
  SetAsset,
  SetClient,
} from '@gatehouse/domain/broker';
import type { Actor, Page } from '@gatehouse/domain/common';
import { ALPACA_URL } from '@gatehouse/providers';
import { Caller, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import { OverlapDto } from '../orders/bank.dto';
import { AssetDto, Broker, BrokerAsset, BrokerClient, BrokerDto, ClientDto, ClientParams } from './broker.dto';

const NO_BROKER = '`broker-not-found`: none is connected.';

@ApiTags(Tag.broker)
@Controller('v1')
export class BrokerController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: BrokerQueries,
  ) {}

  @Put('broker')
  @Route({
    summary: 'Connect Alpaca, or change the connection',
    description: 'The first answer has the `apiKey` that Alpaca calls with. It is never shown again.',
    roles: ['admin'],
    answer: Broker,
    secret: true,
  })
  connect(@Caller() actor: Actor, @Body() body: BrokerDto): Promise<BrokerView> {
    const connection = {
      ...body,
      baseUrl: body.baseUrl ?? ALPACA_URL,
      clientIdField: body.clientIdField ?? 'client_id',
    };
    return this.commands.execute(new ChangeBroker(actor, { action: 'connect', connection }));
  }

  @Get('broker')
  @Route({ summary: "Read the broker's connection", roles: READERS, answer: Broker, errors: { 404: NO_BROKER } })
  get(@Caller() actor: Actor): Promise<BrokerView> {
    return this.queries.broker(actor.issuerId);
  }

  @Post('broker/rotate-key')
  @Route({
    summary: 'Give the broker a new key',
    roles: ['admin'],
    answer: Broker,
    secret: true,
    errors: { 404: NO_BROKER },
  })
  rotate(@Caller() actor: Actor, @Body() { overlapSeconds }: OverlapDto): Promise<BrokerView> {
    return this.commands.execute(new ChangeBroker(actor, { action: 'rotate', overlapSeconds }));
  }

  @Put('tokens/:symbol/broker-asset')
  @Route({
    summary: 'Offer a token through the broker, or freeze it there',
    description: 'From then on the broker confirms its redemptions.',
    roles: ['issuance'],
    answer: BrokerAsset,
    errors: { 409: NO_BROKER, 422: '`control-not-supported`: the token is attached, and cannot be minted or burned.' },
  })
  setAsset(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() body: AssetDto): Promise<Asset> {
    return this.commands.execute(new SetAsset(actor, symbol, { ...body, frozen: body.frozen ?? false }));
  }

  @Get('tokens/:symbol/broker-asset')
  @Route({ summary: 'Read what a token is at the broker', roles: READERS, answer: BrokerAsset })
  asset(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<Asset> {
    return this.queries.asset(actor.issuerId, symbol);
  }

  @Delete('tokens/:symbol/broker-asset')
  @Route({
    summary: 'Withdraw a token from the broker',
    description: 'What is under way finishes. Later redemptions are yours to confirm.',
    roles: ['issuance'],
    answer: BrokerAsset,
  })
  removeAsset(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<Asset> {
    return this.commands.execute(new SetAsset(actor, symbol, null));
  }

  @Put('broker/clients/:ref')
  @Route({
    summary: 'Let an investor mint and redeem through the broker',
    description: "Alpaca links its account by this email address. Any of the investor's wallets may then be used.",
    roles: ['compliance'],
    answer: BrokerClient,
    errors: { 409: '`email-taken`: another client has it.' },
  })
  setClient(@Caller() actor: Actor, @Param() { ref }: ClientParams, @Body() { email }: ClientDto): Promise<ClientView> {
    return this.commands.execute(new SetClient(actor, ref, email));
  }

  @Get('broker/clients')
  @Route({ summary: "List the broker's clients", roles: READERS, answer: BrokerClient, page: true })
  clients(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<ClientView>> {
    return this.queries.clients(actor.issuerId, query);
  }

  @Delete('broker/clients/:ref')
  @Route({ summary: 'Remove a client, and its link', roles: ['compliance'], answer: BrokerClient })
  removeClient(@Caller() actor: Actor, @Param() { ref }: ClientParams): Promise<ClientView> {
    return this.commands.execute(new SetClient(actor, ref, null));
  }

  @Delete('broker')
  @Route({
    summary: 'Disconnect the broker',
    description:
      'Its key and your credentials are deleted. Tokens that are offered through it stay so, and their redemptions wait.',
    roles: ['admin'],
    answer: Broker,
    errors: { 404: NO_BROKER, 409: '`broker-in-use`: an issuance or a redemption still needs it.' },
  })
  disconnect(@Caller() actor: Actor): Promise<BrokerView> {
    return this.commands.execute(new ChangeBroker(actor, { action: 'disconnect' }));
  }
}

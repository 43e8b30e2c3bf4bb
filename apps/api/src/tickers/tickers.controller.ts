import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  MAX_OPEN_RESERVATIONS,
  ReleaseTicker,
  type ReservationView,
  ReserveTicker,
  TickerQueries,
  TransferTicker,
} from '@gatehouse/domain/tickers';
import { Caller, READERS, Route, Tag } from '../http';
import { ReleasedTicker, ReservationsQuery, TickerDto, TickerReservation, TickerTransferDto } from './tickers.dto';

const IN_USE = '`ticker-in-use`: its token exists.';

@ApiTags(Tag.tickers)
@Controller('v1/ticker-reservations')
export class TickersController {
  constructor(
    private readonly commands: CommandBus,
    private readonly tickers: TickerQueries,
  ) {}

  @Post()
  @Route({
    summary: 'Reserve a ticker',
    description:
      'No other issuer can then reserve it, or create a token with it. It lapses, by default after 7 days, unless you ' +
      'create its token. A token needs no reservation.',
    roles: ['issuance'],
    status: 201,
    answer: TickerReservation,
    errors: {
      409:
        '`ticker-reserved`, `ticker-in-use`: another issuer has reserved it, or has a token with it. ' +
        `\`reservation-exists\`: it is yours. \`too-many-reservations\`: ${MAX_OPEN_RESERVATIONS} of yours wait.`,
    },
  })
  reserve(@Caller() actor: Actor, @Body() { symbol }: TickerDto): Promise<ReservationView> {
    return this.commands.execute(new ReserveTicker(actor, symbol));
  }

  @Get()
  @Route({
    summary: 'List your reservations',
    description: 'By ticker.',
    roles: READERS,
    answer: TickerReservation,
    page: true,
  })
  list(@Caller() actor: Actor, @Query() query: ReservationsQuery): Promise<Page<ReservationView>> {
    return this.tickers.list(actor.issuerId, query);
  }

  @Get(':symbol')
  @Route({ summary: 'Get one of your reservations', roles: READERS, limited: 'closed', answer: TickerReservation })
  get(@Caller() actor: Actor, @Param() { symbol }: TickerDto): Promise<ReservationView> {
    return this.tickers.get(actor.issuerId, symbol);
  }

  @Post(':symbol/transfer')
  @Route({
    summary: 'Hand a reservation to another issuer',
    description: 'It lapses when it would have. Only the receiver can hand it back.',
    roles: ['issuance'],
    limited: 'closed',
    answer: TickerReservation,
    errors: { 409: `${IN_USE} \`reservation-lapsed\`. \`too-many-reservations\`: the receiver has no room.` },
  })
  transfer(
    @Caller() actor: Actor,
    @Param() { symbol }: TickerDto,
    @Body() input: TickerTransferDto,
  ): Promise<ReservationView> {
    return this.commands.execute(new TransferTicker(actor, symbol, input));
  }

  @Delete(':symbol')
  @Route({
    summary: 'Release a reservation',
    roles: ['issuance'],
    limited: 'closed',
    answer: ReleasedTicker,
    errors: { 409: IN_USE },
  })
  release(@Caller() actor: Actor, @Param() { symbol }: TickerDto): Promise<{ symbol: string }> {
    return this.commands.execute(new ReleaseTicker(actor, symbol));
  }
}

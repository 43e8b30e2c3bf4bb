import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  CancelSettlement,
  CreateSettlement,
  ExecuteSettlement,
  type PreCheck,
  SettlementQueries,
  type SettlementView,
  SignSettlement,
} from '@gatehouse/domain/settlements';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { NOT_PAYABLE } from '../distributions/paid-in.dto';
import { Caller, READERS, ReasonDto, Route, Tag, TokenParams } from '../http';
import {
  CreateSettlementDto,
  Settlement,
  SettlementCheck,
  SettlementParams,
  SettlementSignatureDto,
  SettlementsQuery,
} from './settlements.dto';

const NOT_OPEN = '`settlement-ended`, `settlement-under-way`, `settler-not-deployed`';

const WRITE = {
  answer: Settlement,
  chain: true,
  afterWait: (self: SettlementsController, actor: Actor, { token: symbol, id }: SettlementView) =>
    self.get(actor, { symbol, id }),
};

@ApiTags(Tag.settlements)
@Controller('v1/tokens/:symbol/settlements')
export class SettlementsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly settlements: SettlementQueries,
  ) {}

  @Post()
  @Route({
    ...WRITE,
    summary: 'Create a settlement',
    description:
      "Both parties then sign its `typedData`, and send their `approve`. A token's first settlement deploys the " +
      'contract, so its `typedData` is there once the operation has ended.',
    roles: ['issuance'],
    status: 201,
    errors: NOT_PAYABLE,
  })
  create(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() input: CreateSettlementDto,
  ): Promise<Accepted<SettlementView>> {
    return this.commands.execute(new CreateSettlement(actor, symbol, input));
  }

  @Get()
  @Route({
    summary: 'List the settlements',
    description: 'Oldest first.',
    roles: READERS,
    answer: Settlement,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: SettlementsQuery,
  ): Promise<Page<SettlementView>> {
    return this.settlements.list(actor.issuerId, symbol, query);
  }

  @Get(':id')
  @Route({ summary: 'Get a settlement, and the typed data to sign', roles: READERS, answer: Settlement })
  get(@Caller() actor: Actor, @Param() name: SettlementParams): Promise<SettlementView> {
    return this.settlements.get(actor.issuerId, name);
  }

  @Post(':id/signatures')
  @Route({
    summary: "Add a party's signature",
    roles: ['issuance'],
    answer: Settlement,
    errors: { 409: NOT_OPEN, 422: '`invalid-signature`' },
  })
  sign(
    @Caller() actor: Actor,
    @Param() name: SettlementParams,
    @Body() { party, signature }: SettlementSignatureDto,
  ): Promise<SettlementView> {
    return this.commands.execute(new SignSettlement(actor, name, party, signature));
  }

  @Get(':id/check')
  @Route({
    summary: 'Ask what a settlement still lacks',
    description: 'Every rule, balance, allowance and signature at once.',
    roles: [...READERS, 'checker'],
    answer: SettlementCheck,
    errors: { 409: '`settler-not-deployed`', 503: CANNOT_JUDGE },
  })
  check(@Caller() actor: Actor, @Param() name: SettlementParams): Promise<PreCheck> {
    return this.settlements.check(actor.issuerId, name);
  }

  @Post(':id/execute')
  @Route({
    ...WRITE,
    summary: 'Execute a settlement',
    description: 'It is checked now, and again before it is signed. One whose operation failed can be executed again.',
    mayWait: true,
    roles: ['issuance'],
    errors: { 409: NOT_OPEN, 422: '`transfer-refused`: it has the `reasons` of its check.', 503: CANNOT_JUDGE },
  })
  execute(@Caller() actor: Actor, @Param() name: SettlementParams): Promise<Accepted<SettlementView>> {
    return this.commands.execute(new ExecuteSettlement(actor, name));
  }

  @Post(':id/cancel')
  @Route({
    ...WRITE,
    summary: 'Cancel a settlement',
    description:
      'It is voided on chain too. If its execution was signed before, the operation fails as `already-settled`.',
    roles: ['issuance', 'compliance'],
    errors: { 409: '`settlement-ended`' },
  })
  cancel(
    @Caller() actor: Actor,
    @Param() name: SettlementParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<SettlementView>> {
    return this.commands.execute(new CancelSettlement(actor, name, reason));
  }
}

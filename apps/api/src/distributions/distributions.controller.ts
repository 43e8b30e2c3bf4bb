import { Body, Controller, Get, Param, Post, Query, type StreamableFile } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  CancelDistribution,
  CreateDistribution,
  type DistributionDetail,
  DistributionQueries,
  type DistributionView,
  RequestPush,
  type ShareDetail,
  type ShareView,
} from '@gatehouse/domain/distributions';
import { download, produces } from '../files/download';
import { ExportQuery } from '../files/exports.dto';
import { Caller, PageQuery, READERS, ReasonDto, Route, Tag, TokenParams } from '../http';
import {
  CreateDistributionDto,
  Distribution,
  DistributionInFull,
  DistributionParams,
  DistributionShare,
  ShareParams,
  SharesQuery,
  ShareWithClaim,
} from './distributions.dto';
import { NOT_PAYABLE } from './paid-in.dto';

const NOT_CALCULATED = { 409: '`not-calculated`: the record block is not final yet, or it ended before.' };

const WRITE = {
  answer: Distribution,
  chain: true,
  mayWait: true,
  afterWait: (self: DistributionsController, actor: Actor, answer: DistributionView) => self.refresh(actor, answer),
};

@ApiTags(Tag.distributions)
@Controller('v1/tokens/:symbol/distributions')
export class DistributionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly distributions: DistributionQueries,
  ) {}

  @Post()
  @Route({
    ...WRITE,
    summary: 'Create a distribution',
    description:
      'The worker calculates the shares once the record block is final. When `status` is `awaiting-funding`, send ' +
      'its `transactions` from the treasury. Send an `Idempotency-Key` to retry safely.',
    roles: ['issuance'],
    status: 201,
    errors: { ...NOT_PAYABLE, 422: `${NOT_PAYABLE[422]} \`treasury-blocked\`.` },
  })
  create(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() input: CreateDistributionDto,
  ): Promise<Accepted<DistributionView>> {
    return this.commands.execute(new CreateDistribution(actor, symbol, input));
  }

  @Get()
  @Route({
    summary: 'List the distributions',
    description: 'Oldest first.',
    roles: READERS,
    answer: Distribution,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: PageQuery,
  ): Promise<Page<DistributionView>> {
    return this.distributions.list(actor.issuerId, symbol, query);
  }

  @Get(':id')
  @Route({ summary: 'Get a distribution, and how to fund it', roles: READERS, answer: DistributionInFull })
  get(@Caller() actor: Actor, @Param() name: DistributionParams): Promise<DistributionDetail> {
    return this.distributions.get(actor.issuerId, name);
  }

  @Get(':id/shares')
  @Route({
    summary: "List a distribution's shares",
    description: 'One for each wallet that held the token at the record block.',
    roles: READERS,
    answer: DistributionShare,
    page: true,
    errors: NOT_CALCULATED,
  })
  shares(
    @Caller() actor: Actor,
    @Param() name: DistributionParams,
    @Query() query: SharesQuery,
  ): Promise<Page<ShareView>> {
    return this.distributions.shares(actor.issuerId, name, query);
  }

  @Get(':id/shares/:wallet')
  @Route({
    summary: "Get a wallet's share, and the transaction that claims it",
    roles: READERS,
    answer: ShareWithClaim,
    errors: NOT_CALCULATED,
  })
  share(@Caller() actor: Actor, @Param() { wallet, ...name }: ShareParams): Promise<ShareDetail> {
    return this.distributions.share(actor.issuerId, name, wallet);
  }

  @Get(':id/statement')
  @Route({ summary: "Export a distribution's statement", roles: READERS, produces, errors: NOT_CALCULATED })
  async statement(
    @Caller() actor: Actor,
    @Param() name: DistributionParams,
    @Query() { format = 'csv' }: ExportQuery,
  ): Promise<StreamableFile> {
    return download(await this.distributions.statement(actor.issuerId, name, format));
  }

  @Post(':id/push')
  @Route({
    summary: 'Have the worker pay what is unpaid',
    description: 'Once, as soon as it is funded and due. It tries again the shares that the payment token refused.',
    roles: ['issuance'],
    answer: Distribution,
    errors: { 409: '`distribution-ended`' },
  })
  push(@Caller() actor: Actor, @Param() { symbol, id }: DistributionParams): Promise<DistributionView> {
    return this.commands.execute(new RequestPush(actor, symbol, id));
  }

  @Post(':id/cancel')
  @Route({
    ...WRITE,
    summary: 'Cancel a distribution',
    description: 'Until its first share is paid. Its money returns to the treasury.',
    roles: ['issuance', 'compliance'],
    errors: { 409: '`payments-begun`, `distribution-ended`' },
  })
  cancel(
    @Caller() actor: Actor,
    @Param() { symbol, id }: DistributionParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<DistributionView>> {
    return this.commands.execute(new CancelDistribution(actor, symbol, id, reason));
  }

  refresh(actor: Actor, { token: symbol, id }: DistributionView): Promise<DistributionView> {
    return this.distributions.summary(actor.issuerId, { symbol, id });
  }
}

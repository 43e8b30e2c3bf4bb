import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  AddBatch,
  type AssignmentView,
  type BatchView,
  ChallengeBatch,
  ChangeDepositRegistry,
  CreateDepositRegistry,
  DepositQueries,
  type DepositRegistryView,
} from '@gatehouse/domain/deposits';
import { Caller, PageQuery, READERS, ReasonDto, Route, Tag } from '../http';
import {
  AssignmentQuery,
  DepositBatchDto,
  BatchParams,
  CreateDepositRegistryDto,
  DepositAssignment,
  DepositBatch,
  DepositBatchInFull,
  DepositRegistry,
  DepositRegistryParams,
  DepositSettingsDto,
} from './deposits.dto';

const REGISTRY_WRITE = {
  roles: ['compliance'],
  answer: DepositRegistry,
  chain: true,
  afterWait: (self: DepositsController, actor: Actor, { name }: DepositRegistryView) => self.get(actor, { name }),
} as const;

const BATCH_WRITE = {
  roles: ['compliance'],
  answer: DepositBatch,
  chain: true,
  afterWait: (self: DepositsController, actor: Actor, batch: BatchView) =>
    self.deposits.batchAfterWait(actor.issuerId, batch),
} as const;

@ApiTags(Tag.deposits)
@Controller('v1/deposit-registries')
export class DepositsController {
  constructor(
    private readonly commands: CommandBus,
    readonly deposits: DepositQueries,
  ) {}

  @Post()
  @Route({
    ...REGISTRY_WRITE,
    summary: 'Deploy a deposit registry',
    description: 'Each compliant investor takes one of its addresses by calling `registerDepositAddress` on chain.',
    status: 201,
    errors: {
      409: '`deposit-registry-exists`, `too-many-deposit-registries`. `no-checker`: the token has none on chain.',
      422: '`not-a-checker`: there is no ComplianceChecker at the address.',
    },
  })
  create(@Caller() actor: Actor, @Body() body: CreateDepositRegistryDto): Promise<Accepted<DepositRegistryView>> {
    return this.commands.execute(new CreateDepositRegistry(actor, body));
  }

  @Get()
  @Route({ summary: 'List the deposit registries', roles: READERS, answer: DepositRegistry, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<DepositRegistryView>> {
    return this.deposits.list(actor.issuerId, query);
  }

  @Get(':name')
  @Route({
    summary: 'Get a deposit registry, and how many addresses are left',
    roles: READERS,
    answer: DepositRegistry,
  })
  get(@Caller() actor: Actor, @Param() { name }: DepositRegistryParams): Promise<DepositRegistryView> {
    return this.deposits.get(actor.issuerId, name);
  }

  @Patch(':name')
  @Route({
    ...REGISTRY_WRITE,
    summary: 'Change the challenge period or the warning',
    description: 'The period is for the owner of your contracts to set, so it may await a signature.',
    mayWait: true,
    errors: { 409: '`period-changing`: an earlier change of the period is under way.' },
  })
  change(
    @Caller() actor: Actor,
    @Param() { name }: DepositRegistryParams,
    @Body() body: DepositSettingsDto,
  ): Promise<Accepted<DepositRegistryView>> {
    return this.commands.execute(new ChangeDepositRegistry(actor, name, body));
  }

  @Post(':name/batches')
  @Route({
    ...BATCH_WRITE,
    summary: 'Add a batch of deposit addresses',
    description: 'It gets on chain whole or not at all, and is usable once the challenge period has passed.',
    status: 201,
    mayWait: true,
    errors: {
      409: '`duplicate-deposit-address`: `errors` says which. `batch-open`: the latest batch can still be challenged.',
    },
  })
  add(
    @Caller() actor: Actor,
    @Param() { name }: DepositRegistryParams,
    @Body() { addresses }: DepositBatchDto,
  ): Promise<Accepted<BatchView>> {
    return this.commands.execute(new AddBatch(actor, name, addresses));
  }

  @Get(':name/batches')
  @Route({
    summary: 'List the batches, newest first',
    description: 'Also those that someone added on chain by hand.',
    roles: READERS,
    answer: DepositBatch,
    page: true,
  })
  batches(
    @Caller() actor: Actor,
    @Param() { name }: DepositRegistryParams,
    @Query() query: PageQuery,
  ): Promise<Page<BatchView>> {
    return this.deposits.batches(actor.issuerId, name, query);
  }

  @Get(':name/batches/:id')
  @Route({ summary: 'Get a batch with its addresses', roles: READERS, answer: DepositBatchInFull })
  batch(@Caller() actor: Actor, @Param() { name, id }: BatchParams): Promise<BatchView> {
    return this.deposits.batch(actor.issuerId, name, id);
  }

  @Post(':name/batches/:id/challenge')
  @Route({
    ...BATCH_WRITE,
    summary: 'Challenge a batch',
    description: 'Withdraws all of it, ahead of other work. Its addresses may be added again.',
    errors: { 409: '`batch-unlocked`: its challenge period has passed.' },
  })
  challenge(
    @Caller() actor: Actor,
    @Param() { name, id }: BatchParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<BatchView>> {
    return this.commands.execute(new ChallengeBatch(actor, name, id, reason));
  }

  @Get(':name/assignments')
  @Route({
    summary: 'List who has which deposit address',
    description: 'Oldest first, from the indexed ledger.',
    roles: READERS,
    answer: DepositAssignment,
    page: true,
  })
  assignments(
    @Caller() actor: Actor,
    @Param() { name }: DepositRegistryParams,
    @Query() query: AssignmentQuery,
  ): Promise<Page<AssignmentView>> {
    return this.deposits.assignments(actor.issuerId, name, query);
  }
}

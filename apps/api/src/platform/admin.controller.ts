import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  AccessQueries,
  type Administrator,
  type KeyView,
  PLATFORM,
  RevokeAdministratorKey,
} from '@gatehouse/domain/access';
import type { Page } from '@gatehouse/domain/common';
import {
  CANCELLABLE,
  CancelOperation,
  type NetworkLoad,
  type OperationDetail,
  type QueuedOperation,
  QueueQueries,
  RETRIABLE,
  type Retried,
  RetryOperation,
} from '@gatehouse/domain/queue-admin';
import { Key, KeyParams } from '../access/keys.dto';
import { Caller, PageQuery, ReasonDto, Route, Tag } from '../http';
import { OperationParams } from '../operations/operations.dto';
import { AllOperationsQuery, AnyOperation, InspectedOperation, NetworkQueue, RetriedOperation } from './admin.dto';

const roles = [PLATFORM] as const;

@ApiTags(Tag.platform)
@Controller('v1/admin')
export class AdminController {
  constructor(
    private readonly commands: CommandBus,
    private readonly access: AccessQueries,
    private readonly queue: QueueQueries,
  ) {}

  @Get('networks')
  @Route({
    summary: "See each network's worker and queue",
    description: 'All on one page.',
    roles,
    answer: NetworkQueue,
    page: true,
  })
  async networks(): Promise<Page<NetworkLoad>> {
    return { items: await this.queue.networkLoads(), nextCursor: null };
  }

  @Get('operations')
  @Route({ summary: 'Find failed and stuck operations of all issuers', roles, answer: AnyOperation, page: true })
  operations(@Query() query: AllOperationsQuery): Promise<Page<QueuedOperation>> {
    return this.queue.list(query);
  }

  @Get('operations/:id')
  @Route({ summary: "Inspect an operation's tasks and transactions", roles, answer: InspectedOperation })
  operation(@Param() { id }: OperationParams): Promise<OperationDetail> {
    return this.queue.get(id);
  }

  @Post('operations/:id/retry')
  @Route({
    summary: 'Retry a failed operation',
    description: `Only for tasks that bring the chain to what is wanted now: ${RETRIABLE.join(', ')}, and updates of SBTs. Never for a mint.`,
    roles,
    answer: RetriedOperation,
    errors: { 409: '`not-retriable`: it has not failed, or only its issuer can ask for it again.' },
  })
  retry(
    @Caller() administrator: Administrator,
    @Param() { id }: OperationParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Retried> {
    return this.commands.execute(new RetryOperation(administrator, id, reason));
  }

  @Post('operations/:id/cancel')
  @Route({
    summary: 'Cancel an open operation',
    description: `It fails as \`cancelled\`. Only for tasks that were never signed, of the kinds ${CANCELLABLE.join(', ')}.`,
    roles,
    answer: InspectedOperation,
    errors: { 409: '`not-cancellable`: it has ended, was signed, or is of another kind.' },
  })
  cancel(
    @Caller() administrator: Administrator,
    @Param() { id }: OperationParams,
    @Body() { reason }: ReasonDto,
  ): Promise<OperationDetail> {
    return this.commands.execute(new CancelOperation(administrator, id, reason));
  }

  @Get('keys')
  @Route({
    summary: "List the administrator's keys",
    description: 'Only `gatehouse admin-key` makes one.',
    roles,
    answer: Key,
    page: true,
  })
  keys(@Query() query: PageQuery): Promise<Page<KeyView>> {
    return this.access.listKeys(null, query);
  }

  @Delete('keys/:id')
  @Route({ summary: "Revoke an administrator's key", roles, answer: Key })
  revokeKey(@Caller() administrator: Administrator, @Param() { id }: KeyParams): Promise<KeyView> {
    return this.commands.execute(new RevokeAdministratorKey(administrator, id));
  }
}

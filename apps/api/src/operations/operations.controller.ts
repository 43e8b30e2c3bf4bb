import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiExtraModels, ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { OperationQueries, type OperationView } from '@gatehouse/domain/operations';
import { Caller, READERS, Route, Tag } from '../http';
import { Accepted, Operation, OperationParams, OperationsQuery } from './operations.dto';

@ApiTags(Tag.operations)
@ApiExtraModels(Accepted)
@Controller('v1/operations')
export class OperationsController {
  constructor(private readonly operations: OperationQueries) {}

  @Get()
  @Route({
    summary: 'List the operations, newest first',
    roles: READERS,
    limited: 'open',
    answer: Operation,
    page: true,
  })
  list(@Caller() actor: Actor, @Query() query: OperationsQuery): Promise<Page<OperationView>> {
    return this.operations.list(actor.issuerId, query, actor.token);
  }

  @Get(':id')
  @Route({
    summary: 'Read an operation',
    description: 'It ends `confirmed`, or `failed` with its cause. `Prefer: wait=SECONDS` holds the answer until then.',
    roles: [...READERS, 'kyc-provider'],
    limited: 'open',
    answer: Operation,
    waitsForItself: true,
  })
  get(@Caller() actor: Actor, @Param() { id }: OperationParams): Promise<OperationView> {
    return this.operations.get(actor.issuerId, id, actor.token);
  }
}

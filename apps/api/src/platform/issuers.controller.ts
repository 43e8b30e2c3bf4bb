import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { type Administrator, PLATFORM } from '@gatehouse/domain/access';
import type { Page } from '@gatehouse/domain/common';
import { IssuerQueries, type IssuerView, SetIssuerSuspended } from '@gatehouse/domain/issuers';
import { Caller, ReasonDto, Route, Tag } from '../http';
import { Issuer, IssuerParams, IssuersQuery } from './admin.dto';

const OF_ISSUERS = { roles: [PLATFORM], answer: Issuer } as const;

@ApiTags(Tag.platform)
@Controller('v1/issuers')
export class IssuersController {
  constructor(
    private readonly commands: CommandBus,
    private readonly issuers: IssuerQueries,
  ) {}

  @Get()
  @Route({ ...OF_ISSUERS, summary: 'List the issuers, oldest first', page: true })
  list(@Query() query: IssuersQuery): Promise<Page<IssuerView>> {
    return this.issuers.list(query);
  }

  @Get(':id')
  @Route({ ...OF_ISSUERS, summary: 'Read an issuer' })
  get(@Param() { id }: IssuerParams): Promise<IssuerView> {
    return this.issuers.get(id);
  }

  @Post(':id/suspend')
  @Route({
    ...OF_ISSUERS,
    summary: 'Suspend an issuer',
    description:
      'Its keys and users are refused at once. Its tokens are not paused, and work that was accepted goes on.',
  })
  suspend(
    @Caller() administrator: Administrator,
    @Param() { id }: IssuerParams,
    @Body() { reason }: ReasonDto,
  ): Promise<IssuerView> {
    return this.commands.execute(new SetIssuerSuspended(administrator, id, { suspended: true, reason }));
  }

  @Post(':id/resume')
  @Route({ ...OF_ISSUERS, summary: 'End a suspension' })
  resume(
    @Caller() administrator: Administrator,
    @Param() { id }: IssuerParams,
    @Body() { reason }: ReasonDto,
  ): Promise<IssuerView> {
    return this.commands.execute(new SetIssuerSuspended(administrator, id, { suspended: false, reason }));
  }
}

import { Body, Controller, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  AllowlistQueries,
  type AllowlistView,
  type ChangedEntries,
  ChangeEntries,
  type EntryView,
  MAX_ALLOWLISTS,
  PutAllowlist,
} from '@gatehouse/domain/allowlists';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, DescriptionDto, PageQuery, READERS, Route, Tag } from '../http';
import { Allowlist, AllowlistChange, AllowlistEntry, AllowlistParams, EntriesDto } from './allowlists.dto';

const CHANGE = { roles: ['compliance'], answer: AllowlistChange, chain: true } as const;

@ApiTags(Tag.allowlists)
@Controller('v1/allowlists')
export class AllowlistsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly allowlists: AllowlistQueries,
  ) {}

  @Get()
  @Route({ summary: 'List the allowlists', roles: READERS, answer: Allowlist, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<AllowlistView>> {
    return this.allowlists.list(actor.issuerId, query);
  }

  @Put(':list')
  @Route({
    summary: 'Create an allowlist, or describe it',
    description: 'Activating a policy also creates the lists that it names. A list is never deleted.',
    roles: ['compliance'],
    answer: Allowlist,
    errors: { 409: `\`too-many-allowlists\`: an issuer may have ${MAX_ALLOWLISTS} allowlists.` },
  })
  put(
    @Caller() actor: Actor,
    @Param() { list }: AllowlistParams,
    @Body() body: DescriptionDto,
  ): Promise<AllowlistView> {
    return this.commands.execute(new PutAllowlist(actor, list, body.description ?? null));
  }

  @Get(':list')
  @Route({ summary: 'Read an allowlist', roles: READERS, answer: Allowlist })
  get(@Caller() actor: Actor, @Param() { list }: AllowlistParams): Promise<AllowlistView> {
    return this.allowlists.get(actor.issuerId, list);
  }

  @Post(':list/add')
  @Route({ ...CHANGE, summary: 'Put investors on a list' })
  add(@Caller() actor: Actor, @Param() { list }: AllowlistParams, @Body() body: EntriesDto): Promise<ChangedEntries> {
    return this.commands.execute(new ChangeEntries(actor, { ...body, list, listed: true }));
  }

  @Get(':list/entries')
  @Route({ summary: 'List who is on a list, and why', roles: READERS, answer: AllowlistEntry, page: true })
  entries(
    @Caller() actor: Actor,
    @Param() { list }: AllowlistParams,
    @Query() query: PageQuery,
  ): Promise<Page<EntryView>> {
    return this.allowlists.entries(actor.issuerId, list, query);
  }

  @Post(':list/remove')
  @Route({ ...CHANGE, summary: 'Take investors off a list' })
  remove(
    @Caller() actor: Actor,
    @Param() { list }: AllowlistParams,
    @Body() body: EntriesDto,
  ): Promise<ChangedEntries> {
    return this.commands.execute(new ChangeEntries(actor, { ...body, list, listed: false }));
  }
}

import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  AddMirror,
  MAX_MIRRORS,
  type MirrorAnswer,
  MirrorQueries,
  type MirrorView,
  RemoveMirror,
} from '@gatehouse/domain/checkers';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import { ChangedMirror, Mirror, MirrorDto, MirrorParams, RemovalQuery } from './mirrors.dto';

const MIRROR_WRITE = {
  roles: ['compliance'],
  answer: ChangedMirror,
  chain: true,
  mayWait: true,
  afterWait: (self: MirrorsController, actor: Actor, { token, id }: MirrorView) =>
    self.get(actor, { symbol: token, id }),
} as const;

@ApiTags(Tag.mirrors)
@Controller('v1/tokens/:symbol/mirrors')
export class MirrorsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly mirrors: MirrorQueries,
  ) {}

  @Post()
  @Route({
    ...MIRROR_WRITE,
    summary: 'Add a mirror',
    description:
      "The checker's options are replaced by the token's eligibility, now and with every activation. On a network " +
      "that is new to you, all your investors' facts are written to a registry there.",
    status: 201,
    limited: 'closed',
    errors: {
      409: `\`contract-attached\`: the checker is taken. \`too-many-mirrors\`: the token has ${MAX_MIRRORS}.`,
      422:
        '`contract-missing`: an SBT or oracle of the policy has no code on that network. `contract-not-attachable`: ' +
        'the address is no checker. `operator-lacks-rights`: it has not given the operator the role.',
    },
  })
  add(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() mirror: MirrorDto): Promise<MirrorAnswer> {
    return this.commands.execute(new AddMirror(actor, symbol, mirror));
  }

  @Get()
  @Route({
    summary: "List a token's mirrors",
    description: 'Oldest first.',
    roles: READERS,
    answer: Mirror,
    page: true,
  })
  list(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Query() query: PageQuery): Promise<Page<MirrorView>> {
    return this.mirrors.list(actor.issuerId, symbol, query);
  }

  @Get(':id')
  @Route({ summary: 'Get a mirror', description: 'Also one that was removed.', roles: READERS, answer: Mirror })
  get(@Caller() actor: Actor, @Param() { symbol, id }: MirrorParams): Promise<MirrorView> {
    return this.mirrors.get(actor.issuerId, symbol, id);
  }

  @Delete(':id')
  @Route({
    ...MIRROR_WRITE,
    summary: 'Remove a mirror',
    description: 'Its options are emptied first, so that it admits nobody. Until then it stays listed, as `clearing`.',
    errors: { 409: '`mirror-not-clearable`: the operator has lost its role in the checker.' },
  })
  remove(
    @Caller() actor: Actor,
    @Param() { symbol, id }: MirrorParams,
    @Query() { keepOptions = false }: RemovalQuery,
  ): Promise<MirrorAnswer> {
    return this.commands.execute(new RemoveMirror(actor, symbol, id, keepOptions));
  }
}

import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  AccessQueries,
  CreateKey,
  type KeyView,
  type NewKey,
  type Principal,
  RevokeKey,
  RotateKey,
} from '@gatehouse/domain/access';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, PageQuery, Route, Tag, Who } from '../http';
import { CreatedKey, CreateKeyDto, Key, KeyParams, RevokeKeyQuery, RotateKeyDto } from './keys.dto';

const NEW_KEY = { status: 201, answer: CreatedKey, secret: true } as const;
const TOO_STRONG = '`key-too-strong`: the key would outlive its maker, or work from more addresses. Or `forbidden`.';

@ApiTags(Tag.keys)
@Controller('v1/keys')
export class KeysController {
  constructor(
    private readonly commands: CommandBus,
    private readonly access: AccessQueries,
  ) {}

  @Post()
  @Route({
    ...NEW_KEY,
    summary: 'Create a key',
    description: 'Only a hash of the key is kept, so copy `apiKey` from the answer.',
    roles: ['admin'],
    errors: { 403: TOO_STRONG },
  })
  create(@Caller() actor: Actor, @Who() maker: Principal, @Body() key: CreateKeyDto): Promise<NewKey> {
    return this.commands.execute(new CreateKey(actor, maker, key));
  }

  @Get()
  @Route({ summary: 'List the keys', roles: ['auditor'], answer: Key, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<KeyView>> {
    return this.access.listKeys(actor.issuerId, query);
  }

  @Post(':id/rotate')
  @Route({
    ...NEW_KEY,
    summary: 'Rotate a key',
    description:
      'The new key has the same rights, and both work during the overlap. Only `admin` rotates another key than its own.',
    roles: ['compliance', 'issuance'],
    limited: 'open',
    errors: {
      403: TOO_STRONG,
      409: '`key-replaced`: it was rotated before.\n\n`key-ended`: it has expired or was revoked.',
    },
  })
  rotate(
    @Caller() actor: Actor,
    @Who() maker: Principal,
    @Param() { id }: KeyParams,
    @Body() terms: RotateKeyDto,
  ): Promise<NewKey> {
    return this.commands.execute(new RotateKey(actor, maker, id, terms));
  }

  @Delete(':id')
  @Route({
    summary: 'Revoke a key',
    description: 'It stops working at once, and stays in the list.',
    roles: ['admin'],
    answer: Key,
    errors: { 409: '`last-admin-key`: no other key has the role admin.' },
  })
  revoke(
    @Caller() actor: Actor,
    @Who() revoker: Principal,
    @Param() { id }: KeyParams,
    @Query() query: RevokeKeyQuery,
  ): Promise<KeyView> {
    return this.commands.execute(new RevokeKey(actor, revoker, id, query.descendants));
  }
}

import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { AccessQueries, CreateKey, type KeyView, type NewKey, RevokeKey } from '@gatehouse/domain/access';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, PageQuery, Route, Tag } from '../http';
import { CreatedKey, CreateKeyDto, Key, KeyParams } from './keys.dto';

@ApiTags(Tag.keys)
@Controller('v1/keys')
export class KeysController {
  constructor(
    private readonly commands: CommandBus,
    private readonly access: AccessQueries,
  ) {}

  @Post()
  @Route({
    summary: 'Create a key',
    description: 'Only a hash of the key is kept, so copy `apiKey` from the answer.',
    roles: ['admin'],
    status: 201,
    answer: CreatedKey,
    secret: true,
  })
  create(@Caller() actor: Actor, @Body() key: CreateKeyDto): Promise<NewKey> {
    return this.commands.execute(new CreateKey(actor, key));
  }

  @Get()
  @Route({ summary: 'List the keys', roles: ['auditor'], answer: Key, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<KeyView>> {
    return this.access.listKeys(actor.issuerId, query);
  }

  @Delete(':id')
  @Route({
    summary: 'Revoke a key',
    description: 'It stops working at once, and stays in the list.',
    roles: ['admin'],
    answer: Key,
    errors: { 409: '`last-admin-key`: no other key has the role admin.' },
  })
  revoke(@Caller() actor: Actor, @Param() { id }: KeyParams): Promise<KeyView> {
    return this.commands.execute(new RevokeKey(actor, id));
  }
}

import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import { HandOver, RegistryQueries, type RegistryView, SetRoles } from '@gatehouse/domain/registries';
import { Caller, READERS, Route, Tag } from '../http';
import { ChangedRoles, HandOverDto, NetworkParams, Ownership, Registry, RolesDto } from './registries.dto';

const NO_OWNER = '`no-owner`: the registry is not deployed yet, or was renounced.';
const BY_THE_OWNER = 'Once the worker is no longer the owner, the operation is `awaiting-signature`.';

@ApiTags(Tag.registries)
@Controller('v1/registries/:network')
export class RegistriesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly registries: RegistryQueries,
  ) {}

  @Get()
  @Route({
    summary: 'See who owns your contracts on a network, and who has roles in them',
    description: 'The identity registry holds the roles for all your tokens on its network.',
    roles: READERS,
    answer: Registry,
  })
  get(@Caller() actor: Actor, @Param() { network }: NetworkParams): Promise<RegistryView> {
    return this.registries.get(actor.issuerId, network);
  }

  @Post('roles/grant')
  @Route({
    summary: 'Grant roles to an account',
    mayWait: true,
    description: BY_THE_OWNER,
    roles: ['admin'],
    answer: ChangedRoles,
    chain: true,
    errors: { 409: NO_OWNER },
  })
  grant(@Caller() actor: Actor, @Param() { network }: NetworkParams, @Body() body: RolesDto): Promise<ChangedRoles> {
    return this.commands.execute(new SetRoles(actor, network, { ...body, granted: true }, body.reason));
  }

  @Post('roles/revoke')
  @Route({
    summary: 'Revoke roles of an account',
    description: BY_THE_OWNER,
    roles: ['admin'],
    answer: ChangedRoles,
    chain: true,
    errors: { 409: `${NO_OWNER} \`operator-in-use\`: the worker signs as this account.` },
  })
  revoke(@Caller() actor: Actor, @Param() { network }: NetworkParams, @Body() body: RolesDto): Promise<ChangedRoles> {
    return this.commands.execute(new SetRoles(actor, network, { ...body, granted: false }, body.reason));
  }

  @Post('hand-over')
  @Route({
    summary: 'Hand ownership to your multisig',
    mayWait: true,
    description:
      'The present owner offers it. The operation is then `awaiting-signature` until the new owner accepts, and can ' +
      'be cancelled until then. The worker keeps its operating roles.',
    roles: ['admin'],
    answer: Ownership,
    chain: true,
    errors: { 409: `${NO_OWNER} \`hand-over-under-way\`: cancel the other one first.` },
  })
  handOver(@Caller() actor: Actor, @Param() { network }: NetworkParams, @Body() body: HandOverDto): Promise<Ownership> {
    return this.commands.execute(new HandOver(actor, network, body.owner, body.reason));
  }
}

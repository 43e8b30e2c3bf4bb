import { Body, Controller, Get, Put } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { AccessQueries, PLATFORM, type Principal, ROLES, SetGroups } from '@gatehouse/domain/access';
import type { Actor } from '@gatehouse/domain/common';
import { Caller, Route, Tag, Who } from '../http';
import { GroupsDto, Me } from './sign-in.dto';

@ApiTags(Tag.keys)
@Controller('v1')
export class SignInController {
  constructor(
    private readonly commands: CommandBus,
    private readonly access: AccessQueries,
  ) {}

  @Get('me')
  @Route({ summary: 'See who you are, and what you may do', roles: [...ROLES, PLATFORM], limited: 'open', answer: Me })
  me(@Who() { lineage, groups, ...me }: Principal): Me {
    return me;
  }

  @Put('sign-in-groups')
  @Route({
    summary: 'Give roles to groups of the OIDC provider',
    mayWait: true,
    description:
      'Replaces all of them. A signed-in user has the roles of all their groups, from their next request on.',
    roles: ['admin'],
    answer: GroupsDto,
  })
  setGroups(@Caller() actor: Actor, @Who() maker: Principal, @Body() { groups }: GroupsDto): Promise<GroupsDto> {
    return this.commands.execute(new SetGroups(actor, maker, groups));
  }

  @Get('sign-in-groups')
  @Route({ summary: 'See which groups have roles', roles: ['auditor'], answer: GroupsDto })
  groups(@Caller() actor: Actor): Promise<GroupsDto> {
    return this.access.groups(actor.issuerId);
  }
}

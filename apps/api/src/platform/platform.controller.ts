import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { type Administrator, PLATFORM, ROLES } from '@gatehouse/domain/access';
import { KEY_SHAPES, type Page, readPage } from '@gatehouse/domain/common';
import { CreateIssuer, type NewIssuer } from '@gatehouse/domain/issuers';
import { Networks, type NetworkView } from '@gatehouse/domain/networks';
import { Caller, PageQuery, Route, Tag } from '../http';
import { CreatedIssuer, CreateIssuerDto, Network } from './platform.dto';

@ApiTags(Tag.platform)
@Controller('v1')
export class PlatformController {
  constructor(
    private readonly commands: CommandBus,
    private readonly networks: Networks,
  ) {}

  @Post('issuers')
  @Route({
    summary: 'Create an issuer',
    description: "Needs the administrator's key: `adminKey` in the sandbox's `dev.json`, or `gatehouse admin-key`.",
    roles: [PLATFORM],
    status: 201,
    answer: CreatedIssuer,
    secret: true,
  })
  createIssuer(@Caller() administrator: Administrator, @Body() { name }: CreateIssuerDto): Promise<NewIssuer> {
    return this.commands.execute(new CreateIssuer(administrator, name));
  }

  @Get('networks')
  @Route({ summary: 'List the networks', roles: [...ROLES, PLATFORM], limited: 'open', answer: Network, page: true })
  listNetworks(@Query() query: PageQuery): Promise<Page<NetworkView>> {
    return readPage<NetworkView>(query, { shape: KEY_SHAPES.text, of: ({ name }) => name }, async (after) => {
      const networks = await this.networks.list();
      return networks.slice(networks.findIndex(({ name }) => name === after) + 1);
    });
  }
}

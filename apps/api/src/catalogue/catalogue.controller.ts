import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { type Administrator, PLATFORM, ROLES } from '@gatehouse/domain/access';
import {
  Catalogue,
  type InstalledModuleView,
  type ModuleView,
  RegisterModule,
  VerifyModule,
} from '@gatehouse/domain/catalogue';
import type { Page } from '@gatehouse/domain/common';
import { networkNow } from '@gatehouse/domain/networks';
import { type PolicyTemplate as Template, policyTemplates } from '@gatehouse/modules';
import { Caller, PageQuery, Route, Tag } from '../http';
import {
  CatalogueModuleEntry,
  ModuleParams,
  PolicyTemplate,
  RegisterModuleDto,
  ThirdPartyModule,
  VerifyModuleDto,
} from './catalogue.dto';

const ANY_KEY = [...ROLES, PLATFORM] as const;

/** These lists are short, so they take `limit` and `cursor` as every list does, and always answer whole. */
function onePage<Item>(items: Item[]): Page<Item> {
  return { items, nextCursor: null };
}

@ApiTags(Tag.modules)
@Controller('v1')
export class CatalogueController {
  constructor(
    private readonly commands: CommandBus,
    private readonly catalogue: Catalogue,
  ) {}

  @Get('modules')
  @Route({
    summary: 'List the modules that your policies can use',
    description:
      'All on one page: the built-in ones, the verified ones of third parties, and those registered for you.',
    roles: ANY_KEY,
    limited: 'open',
    answer: CatalogueModuleEntry,
    page: true,
  })
  async modules(@Caller() caller: { issuerId: string | null }, @Query() _page: PageQuery): Promise<Page<ModuleView>> {
    return onePage(await this.catalogue.list(caller.issuerId));
  }

  @Get('policy-templates')
  @Route({
    summary: 'List policies to start from',
    description: 'All on one page. Each says what it covers and what it leaves out. None is legal advice.',
    roles: ANY_KEY,
    limited: 'open',
    answer: PolicyTemplate,
    page: true,
  })
  templates(@Query() _page: PageQuery): Page<Template> {
    return onePage(policyTemplates(networkNow(null)));
  }

  @Get('admin/modules')
  @Route({
    summary: 'List the modules of third parties',
    description: 'Those of the packages in the setting `GATEHOUSE_MODULES`, all on one page.',
    roles: [PLATFORM],
    answer: ThirdPartyModule,
    page: true,
  })
  async thirdParty(@Query() _page: PageQuery): Promise<Page<InstalledModuleView>> {
    return onePage(await this.catalogue.listThirdParty());
  }

  @Post('admin/modules/:name/register')
  @Route({
    summary: "Register a third party's module for one issuer",
    description: 'That issuer sees it and can use it, verified or not.',
    roles: [PLATFORM],
    answer: ThirdPartyModule,
  })
  register(
    @Caller() administrator: Administrator,
    @Param() { name }: ModuleParams,
    @Body() { issuerId }: RegisterModuleDto,
  ): Promise<InstalledModuleView> {
    return this.commands.execute(new RegisterModule(administrator, name, issuerId));
  }

  @Post('admin/modules/:name/verify')
  @Route({
    summary: "Verify a third party's module for all issuers",
    description: "It holds for the contract's present code: a package with other code is unverified again.",
    roles: [PLATFORM],
    answer: ThirdPartyModule,
    errors: { 409: '`module-changed`: the installed code does not have that hash.' },
  })
  verify(
    @Caller() administrator: Administrator,
    @Param() { name }: ModuleParams,
    @Body() { codeHash }: VerifyModuleDto,
  ): Promise<InstalledModuleView> {
    return this.commands.execute(new VerifyModule(administrator, name, codeHash));
  }
}

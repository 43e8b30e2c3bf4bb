import { Body, Controller, Delete, Get, Param, Patch, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { type AccountView, ChangeVendor, PutVendor, RemoveVendor, VendorQueries } from '@gatehouse/domain/vendors';
import { Caller, PageQuery, READERS, Route, Tag } from '../http';
import { ACCOUNTS_TABLE, ChangeVendorDto, PutVendorDto, VendorParams, VendorStatus } from './vendors.dto';

const ONE_IDENTITY_VENDOR = '`too-many-identity-vendors`: another identity vendor is enabled.';

@ApiTags(Tag.vendors)
@Controller('v1/vendors')
export class VendorsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly vendors: VendorQueries,
  ) {}

  @Put(':vendor')
  @Route({
    summary: "Set up a vendor's account, or replace it",
    description: `The example is disabled and leads nowhere: give your key, and leave out \`enabled\` and \`baseUrl\`.\n\n${ACCOUNTS_TABLE}`,
    roles: ['admin'],
    mayWait: true,
    answer: VendorStatus,
    secretFields: ['credentials'],
    errors: {
      409: ONE_IDENTITY_VENDOR,
      503: '`secret-key-missing`: the platform has no GATEHOUSE_SECRET_KEY to encrypt the credentials with.',
    },
  })
  put(@Caller() actor: Actor, @Param() { vendor }: VendorParams, @Body() input: PutVendorDto): Promise<AccountView> {
    return this.commands.execute(new PutVendor(actor, vendor, input));
  }

  @Get()
  @Route({ summary: 'List your vendors, each with its status', roles: READERS, answer: VendorStatus, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<AccountView>> {
    return this.vendors.list(actor.issuerId, query);
  }

  @Get(':vendor')
  @Route({ summary: "Read a vendor's status", roles: READERS, answer: VendorStatus })
  get(@Caller() actor: Actor, @Param() { vendor }: VendorParams): Promise<AccountView> {
    return this.vendors.get(actor.issuerId, vendor);
  }

  @Patch(':vendor')
  @Route({
    summary: 'Enable or disable a vendor, or change its weight',
    roles: ['admin'],
    mayWait: true,
    answer: VendorStatus,
    errors: { 409: ONE_IDENTITY_VENDOR },
  })
  change(
    @Caller() actor: Actor,
    @Param() { vendor }: VendorParams,
    @Body() body: ChangeVendorDto,
  ): Promise<AccountView> {
    return this.commands.execute(new ChangeVendor(actor, vendor, body));
  }

  @Delete(':vendor')
  @Route({
    summary: 'Remove a vendor, with its credentials and cached answers',
    roles: ['admin'],
    mayWait: true,
    answer: VendorStatus,
  })
  remove(@Caller() actor: Actor, @Param() { vendor }: VendorParams): Promise<AccountView> {
    return this.commands.execute(new RemoveVendor(actor, vendor));
  }
}

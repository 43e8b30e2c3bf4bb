import { Body, Controller, Delete, Get, Param, Put } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { type Administrator, PLATFORM } from '@gatehouse/domain/access';
import { RegistryQueries, SetNextOperator } from '@gatehouse/domain/registries';
import { Caller, Route, Tag } from '../http';
import { NetworkParams, NextOperatorDto, Rotation } from './registries.dto';

@ApiTags(Tag.platform)
@Controller('v1/admin/networks/:network/rotation')
export class RotationController {
  constructor(
    private readonly commands: CommandBus,
    private readonly registries: RegistryQueries,
  ) {}

  @Put()
  @Route({
    summary: "Begin to rotate the worker's key",
    description: 'Every registry on the network is asked for roles for the new account. Switch when it is `ready`.',
    roles: [PLATFORM],
    answer: Rotation,
    errors: {
      409: '`operator-in-use`: the worker signs as this account already. `operator-not-permitted`: the setting `NEXT_OPERATORS` of the network does not list it.',
    },
  })
  announce(
    @Caller() administrator: Administrator,
    @Param() { network }: NetworkParams,
    @Body() { nextOperator, reason }: NextOperatorDto,
  ): Promise<Rotation> {
    return this.commands.execute(new SetNextOperator(administrator, network, nextOperator, reason));
  }

  @Get()
  @Route({ summary: 'See whom a rotation is waiting for', roles: [PLATFORM], answer: Rotation })
  get(@Param() { network }: NetworkParams): Promise<Rotation> {
    return this.registries.rotation(network);
  }

  @Delete()
  @Route({
    summary: 'Call a rotation off',
    description: 'What the new account was given is taken back.',
    roles: [PLATFORM],
    answer: Rotation,
  })
  callOff(@Caller() administrator: Administrator, @Param() { network }: NetworkParams): Promise<Rotation> {
    return this.commands.execute(new SetNextOperator(administrator, network, null));
  }
}

import { Body, Controller, Get, Param, Post, Put } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import {
  type Erasability,
  EraseApplicant,
  EraseInvestor,
  type Erasure,
  ErasureQueries,
  type Retention,
  SetRetention,
} from '@gatehouse/domain/erasure';
import { ApplicationParams } from '../applications/applications.dto';
import { Caller, READERS, Route, Tag } from '../http';
import {
  ErasedInvestor,
  ErasureDto,
  ErasureOutlook,
  ErasureParams,
  RetentionDto,
  RetentionPeriod,
} from './erasure.dto';

@ApiTags(Tag.erasure)
@Controller('v1')
export class ErasureController {
  constructor(
    private readonly commands: CommandBus,
    private readonly erasure: ErasureQueries,
  ) {}

  @Get('retention')
  @Route({ summary: 'Read the retention', roles: READERS, answer: RetentionPeriod })
  retention(@Caller() actor: Actor): Promise<Retention> {
    return this.erasure.retention(actor.issuerId);
  }

  @Put('retention')
  @Route({
    summary: 'Set the retention',
    description: "How long an investor's data is kept after its last move. Nothing is erased by itself.",
    roles: ['admin'],
    mayWait: true,
    answer: RetentionPeriod,
  })
  setRetention(@Caller() actor: Actor, @Body() { days }: RetentionDto): Promise<Retention> {
    return this.commands.execute(new SetRetention(actor, days));
  }

  @Get('investors/:ref/erasure')
  @Route({ summary: 'Ask whether an investor can be erased', roles: READERS, answer: ErasureOutlook })
  outlook(@Caller() actor: Actor, @Param() { ref }: ErasureParams): Promise<Erasability> {
    return this.erasure.erasability(actor.issuerId, ref);
  }

  @Post('investors/:ref/erasure')
  @Route({
    summary: "Erase an investor's personal data",
    description: 'It cannot be undone. The wallets are unlinked, blocks stay, and the audit log still verifies.',
    roles: ['compliance'],
    answer: ErasedInvestor,
    chain: true,
    errors: { 409: '`not-erasable`: `obstacles` lists why.' },
  })
  erase(@Caller() actor: Actor, @Param() { ref }: ErasureParams, @Body() { reason }: ErasureDto): Promise<Erasure> {
    return this.commands.execute(new EraseInvestor(actor, ref, reason));
  }

  @Post('applications/:id/erasure')
  @Route({
    summary: 'Erase the personal data of an applicant who never became an investor',
    description: 'It takes all applications and cases of that reference, and cannot be undone.',
    roles: ['compliance'],
    answer: ErasedInvestor,
    errors: { 409: '`not-erasable`: `obstacles` lists why.\n\n`applicant-is-investor`: erase the investor.' },
  })
  eraseApplicant(
    @Caller() actor: Actor,
    @Param() { id }: ApplicationParams,
    @Body() { reason }: ErasureDto,
  ): Promise<Erasure> {
    return this.commands.execute(new EraseApplicant(actor, id, reason));
  }
}

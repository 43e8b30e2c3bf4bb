import { Body, Controller, Get, Param, Post, Query, StreamableFile } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import { CancelOperation, SignatureQueries } from '@gatehouse/domain/signatures';
import { Caller, READERS, ReasonDto, Route, Tag } from '../http';
import { Accepted, OperationParams } from '../operations/operations.dto';
import { BatchQuery, Signatures } from './signatures.dto';

const NOT_AWAITING = '`not-awaiting-signature`: nobody has to sign for this operation now.';

@ApiTags(Tag.operations)
@Controller('v1/operations/:id')
export class SignaturesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly signatures: SignatureQueries,
  ) {}

  @Get('signatures')
  @Route({ summary: 'See who has to sign for an operation, and what that changes', roles: READERS, answer: Signatures })
  async list(@Caller() actor: Actor, @Param() { id }: OperationParams): Promise<Signatures> {
    return { items: await this.signatures.of(actor.issuerId, id) };
  }

  @Get('safe-batch')
  @Route({
    summary: "Download an operation's file for Safe's Transaction Builder",
    description: 'The next one to sign. An operation of several steps offers another when this one has been executed.',
    roles: READERS,
    produces: ['application/json'],
    errors: { 409: NOT_AWAITING },
  })
  async download(
    @Caller() actor: Actor,
    @Param() { id }: OperationParams,
    @Query() { network }: BatchQuery,
  ): Promise<StreamableFile> {
    const file = await this.signatures.file(actor.issuerId, id, network);
    return new StreamableFile(Buffer.from(JSON.stringify(file, null, 2)), {
      type: 'application/json',
      disposition: `attachment; filename="gatehouse-${file.meta.checksum?.slice(2, 10)}.json"`,
    });
  }

  @Post('cancel')
  @Route({
    summary: 'Cancel an operation that awaits a signature, or a hand-over',
    description: 'It fails as `cancelled` once its file can no longer run, or is confirmed if the signers were faster.',
    roles: ['admin'],
    answer: Accepted,
    chain: true,
    errors: { 409: `${NOT_AWAITING} \`not-cancellable\`: it deploys a token.` },
  })
  cancel(@Caller() actor: Actor, @Param() { id }: OperationParams, @Body() { reason }: ReasonDto): Promise<Accepted> {
    return this.commands.execute(new CancelOperation(actor, id, reason));
  }
}

import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { type MoveView, RequestMove, TransferQueries, type TransferView } from '@gatehouse/domain/moves';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { Caller, READERS, Route, Tag, TokenParams } from '../http';
import { AcceptedMove, BurnDto, ForcedTransferDto, MintDto, Transfer, TransfersQuery } from './moves.dto';

const MOVE = {
  status: 201,
  answer: AcceptedMove,
  chain: true,
  errors: { 422: '`transfer-refused`: it has `reasons`, as a check has.', 503: CANNOT_JUDGE },
};

@ApiTags(Tag.moves)
@Controller('v1/tokens/:symbol')
export class MovesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly transfers: TransferQueries,
  ) {}

  @Post('mints')
  @Route({
    ...MOVE,
    summary: 'Mint tokens',
    mayWait: true,
    description:
      'It is judged now, on the indexed ledger, and again before it is signed. So of two mints that fit a cap only ' +
      "singly, both may be accepted, and the second one's operation then fails. Send an `Idempotency-Key` to retry safely.",
    roles: ['issuance'],
  })
  mint(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() mint: MintDto): Promise<Accepted<MoveView>> {
    return this.commands.execute(new RequestMove(actor, symbol, { ...mint, kind: 'mint' }));
  }

  @Post('burns')
  @Route({
    ...MOVE,
    summary: "Burn a wallet's tokens",
    mayWait: true,
    description: 'Only the balance limits it: not a pause, a block, a freeze or a rule. Free tokens go first.',
    roles: ['issuance'],
  })
  burn(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() burn: BurnDto): Promise<Accepted<MoveView>> {
    return this.commands.execute(new RequestMove(actor, symbol, { ...burn, kind: 'burn' }));
  }

  @Post('forced-transfers')
  @Route({
    ...MOVE,
    summary: 'Force a transfer',
    mayWait: true,
    description: 'The receiver must be eligible and not blocked. Rules, a pause and freezes do not stop it.',
    roles: ['compliance'],
  })
  force(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() transfer: ForcedTransferDto,
  ): Promise<Accepted<MoveView>> {
    return this.commands.execute(new RequestMove(actor, symbol, { ...transfer, kind: 'forced' }));
  }

  @Get('transfers')
  @Route({
    summary: 'List the transfers',
    description:
      'Every move in the indexed ledger, or those up to `at` or `block`. The refs say whose the wallets are today.',
    roles: READERS,
    answer: Transfer,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: TransfersQuery,
  ): Promise<Page<TransferView>> {
    return this.transfers.list(actor.issuerId, symbol, query);
  }
}

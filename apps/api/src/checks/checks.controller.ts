import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type BatchView,
  CheckQueries,
  type CheckView,
  type EligibilityView,
  MAX_BATCH_CHECKS,
} from '@gatehouse/domain/checks';
import type { Actor } from '@gatehouse/domain/common';
import { SAMPLE_ALLOWED_TRANSFER, SAMPLE_REFUSED_TRANSFER, SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { Caller, READERS, Route, Tag, TokenParams } from '../http';
import {
  AtQuery,
  BatchDto,
  CANNOT_JUDGE,
  Check,
  CheckBatch,
  CheckDto,
  Eligibility,
  EligibilityParams,
} from './checks.dto';

const ASKING = { roles: ['checker', ...READERS], errors: { 503: CANNOT_JUDGE } } as const;

@ApiTags(Tag.checks)
@Controller('v1/tokens/:symbol')
export class ChecksController {
  constructor(private readonly checks: CheckQueries) {}

  @Post('checks')
  @Route({
    ...ASKING,
    summary: 'Ask whether a transfer or a mint would pass',
    description:
      'A refusal is an answer (200) that lists every reason. It uses the facts and the policy as you last wrote them, ' +
      'with the balances of the indexed ledger; `inSync` says whether the chain has caught up. Nothing is changed.',
    answer: Check,
    direct: true,
    examples: {
      refused: { summary: 'Refused: Carol has no KYC', value: SAMPLE_REFUSED_TRANSFER },
      allowed: { summary: 'Allowed: Alice to Bob', value: SAMPLE_ALLOWED_TRANSFER },
      large: { summary: 'Refused: above the transfer limit', value: { ...SAMPLE_ALLOWED_TRANSFER, amount: '6000' } },
      later: {
        summary: 'Refused in 2041, when KYC has expired',
        value: { ...SAMPLE_ALLOWED_TRANSFER, at: '2041-01-01' },
      },
      mint: { summary: 'A mint to Bob', value: { operation: 'mint', to: SAMPLE_WALLETS.bob, amount: '100' } },
    },
  })
  check(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() check: CheckDto): Promise<CheckView> {
    return this.checks.check(actor.issuerId, symbol, check);
  }

  @Post('checks/batch')
  @Route({
    ...ASKING,
    summary: 'Ask many checks at once',
    description: `Up to ${MAX_BATCH_CHECKS}, all on one snapshot. Each is judged on its own: none sees another's effect.`,
    answer: CheckBatch,
    examples: {
      two: {
        summary: 'One allowed, one refused',
        value: { checks: [SAMPLE_ALLOWED_TRANSFER, SAMPLE_REFUSED_TRANSFER] },
      },
    },
  })
  batch(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() { checks }: BatchDto): Promise<BatchView> {
    return this.checks.checkAll(actor.issuerId, symbol, checks);
  }

  @Get('eligibility/:wallet')
  @Route({ ...ASKING, summary: 'Explain whether a wallet is eligible, option by option', answer: Eligibility })
  eligibility(
    @Caller() actor: Actor,
    @Param() { symbol, wallet }: EligibilityParams,
    @Query() { at }: AtQuery,
  ): Promise<EligibilityView> {
    return this.checks.explain(actor.issuerId, symbol, { wallet, at });
  }
}

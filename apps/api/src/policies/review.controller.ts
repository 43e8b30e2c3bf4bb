import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, FieldFault } from '@gatehouse/domain/common';
import { ImpactQueries, type ImpactView } from '@gatehouse/domain/impact';
import { ComparisonQueries, type DiffView, readPolicyTag, type ValidationView } from '@gatehouse/domain/policies';
import { SAMPLE_POLICY } from '@gatehouse/domain/sample';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { Caller, GivesTag, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import { POLICY_SCHEMA, VersionParams } from './policies.dto';
import { DiffQuery, PolicyDiff, PolicyImpact, PolicyValidation, PolicyWarnings } from './review.dto';

const STRICTER = {
  eligibility: [{ name: 'verified investors', require: [{ module: 'kyc-level', params: { min: 2 } }] }],
  rules: [...SAMPLE_POLICY.rules, { module: 'max-balance', params: { max: '5000' } }],
};

const UNSTORED = {
  body: POLICY_SCHEMA,
  examples: { stricter: { summary: 'KYC level 2, and a cap on holdings', value: STRICTER } },
};

const IMPACT = { roles: READERS, answer: PolicyImpact, errors: { 503: CANNOT_JUDGE } };

@ApiTags(Tag.policies)
@Controller('v1/tokens/:symbol/policies')
export class ReviewController {
  constructor(
    private readonly comparisons: ComparisonQueries,
    private readonly impact: ImpactQueries,
  ) {}

  @Get(':version/impact')
  @GivesTag(readPolicyTag)
  @Route({
    ...IMPACT,
    summary: 'See whom a version would hit',
    description:
      "Compares it with the active one on the real register, and replays the holders' past transfers under it. " +
      '`limit` holds for each of the four lists.',
  })
  impactOfVersion(
    @Caller() actor: Actor,
    @Param() { symbol, version }: VersionParams,
    @Query() page: PageQuery,
  ): Promise<ImpactView> {
    return this.impact.ofVersion(actor.issuerId, symbol, version, page);
  }

  @Get(':version/diff')
  @GivesTag(readPolicyTag)
  @Route({
    summary: 'Compare two versions',
    description: 'By meaning: order, spelt-out defaults and the spelling of a value are no changes.',
    roles: READERS,
    answer: PolicyDiff,
  })
  diff(
    @Caller() actor: Actor,
    @Param() { symbol, version }: VersionParams,
    @Query() { from }: DiffQuery,
  ): Promise<DiffView> {
    return this.comparisons.diff(actor.issuerId, symbol, version, from);
  }

  @Get(':version/warnings')
  @Route({ summary: "Get a version's warnings, as they are today", roles: READERS, answer: PolicyWarnings })
  warnings(@Caller() actor: Actor, @Param() { symbol, version }: VersionParams): Promise<{ warnings: FieldFault[] }> {
    return this.comparisons.warnings(actor.issuerId, symbol, version);
  }

  @Post('validate')
  @GivesTag(readPolicyTag)
  @Route({
    ...UNSTORED,
    summary: 'Validate a policy, and store nothing',
    description: 'Gives the faults or warnings that a draft would get, and its diff.',
    roles: READERS,
    answer: PolicyValidation,
  })
  validate(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() { from }: DiffQuery,
    @Body() policy: unknown,
  ): Promise<ValidationView> {
    return this.comparisons.validate(actor.issuerId, symbol, policy, from);
  }

  @Post('impact')
  @Route({ ...IMPACT, ...UNSTORED, summary: 'See whom a policy would hit, and store nothing' })
  impactOfPolicy(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() page: PageQuery,
    @Body() policy: unknown,
  ): Promise<ImpactView> {
    return this.impact.ofBody(actor.issuerId, symbol, policy, page);
  }
}

import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { HistoryQueries } from '@gatehouse/domain/history';
import {
  ActivatePolicy,
  type ActivationView,
  CreatePolicy,
  type DraftView,
  MAX_SCHEDULES,
  PolicyQueries,
  type PolicyView,
  readPolicyTag,
} from '@gatehouse/domain/policies';
import { builtInModules, policySchemas } from '@gatehouse/modules';
import { MomentQuery } from '../history/history.dto';
import { Caller, ChecksTag, GivesTag, type JsonSchema, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import {
  ActivateDto,
  ActivePolicy,
  POLICY_SCHEMA,
  PolicyDraft,
  PolicyInForce,
  PolicyVersion,
  VersionParams,
} from './policies.dto';
import { POLICY_EXAMPLES } from './policy-examples';

@ApiTags(Tag.policies)
@Controller('v1/tokens/:symbol/policies')
export class PoliciesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly policies: PolicyQueries,
    private readonly history: HistoryQueries,
  ) {}

  /** The document is public, so it leaves third parties' modules to `GET /v1/modules`, which knows who is asking. */
  openApiSchemas(): Record<string, JsonSchema> {
    return policySchemas(builtInModules);
  }

  @Post()
  @ChecksTag(readPolicyTag)
  @Route({
    summary: 'Write a new version of the policy',
    description:
      'It is a draft until you activate it, and never changes. A bad policy gets all its faults at once, each with ' +
      'its path. Pick an example from the list to see a template, or any one module in use.',
    roles: ['compliance'],
    status: 201,
    body: POLICY_SCHEMA,
    examples: POLICY_EXAMPLES,
    answer: PolicyDraft,
  })
  create(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() policy: unknown): Promise<DraftView> {
    return this.commands.execute(new CreatePolicy(actor, symbol, policy));
  }

  @Post(':version/activate')
  @ChecksTag(readPolicyTag)
  @Route({
    summary: 'Activate a version, now or at a set time',
    mayWait: true,
    description:
      'Checks use it at once, and the chain switches to it in one transaction. To return to an earlier version, ' +
      'activate it again. Activating the active one changes nothing. If the chain refuses it, the one before stays active.',
    roles: ['compliance'],
    examples: {
      now: { summary: 'Now', value: {} },
      later: { summary: 'At a set time', value: { at: '2040-01-01T09:00:00Z' } },
    },
    errors: {
      409: `\`time-taken\`: another version is scheduled for that second. \`too-many-schedules\`: ${MAX_SCHEDULES} are waiting.`,
    },
    answer: ActivePolicy,
    chain: true,
  })
  activate(
    @Caller() actor: Actor,
    @Param() { symbol, version }: VersionParams,
    @Body() { at }: ActivateDto,
  ): Promise<Accepted<ActivationView>> {
    return this.commands.execute(new ActivatePolicy(actor, symbol, version, at));
  }

  @Get()
  @GivesTag(readPolicyTag)
  @Route({
    summary: 'List the versions',
    description: 'Oldest first.',
    roles: READERS,
    answer: PolicyVersion,
    page: true,
  })
  list(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Query() query: PageQuery): Promise<Page<PolicyView>> {
    return this.policies.list(actor.issuerId, symbol, query);
  }

  @Get('active')
  @GivesTag(readPolicyTag)
  @Route({
    summary: 'Get the active version, now or in the past',
    description: 'With `at` or `block` it is the version that the chain enforced then, by its own logs.',
    roles: READERS,
    answer: PolicyInForce,
    errors: { 409: '`policy-set-by-hand`: what the chain enforced then is none of the versions.' },
  })
  active(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Query() query: MomentQuery): Promise<PolicyView> {
    return this.history.activePolicy(actor.issuerId, symbol, query);
  }

  @Get(':version')
  @GivesTag(readPolicyTag)
  @Route({ summary: 'Get a version', roles: READERS, answer: PolicyVersion })
  get(@Caller() actor: Actor, @Param() { symbol, version }: VersionParams): Promise<PolicyView> {
    return this.policies.get(actor.issuerId, symbol, version);
  }
}

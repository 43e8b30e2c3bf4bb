import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  ActivatePolicy,
  type ActivationView,
  CreatePolicy,
  type DraftView,
  PolicyQueries,
  type PolicyView,
} from '@gatehouse/domain/policies';
import { builtInModules, policySchemas } from '@gatehouse/modules';
import { Caller, type JsonSchema, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import { ActivePolicy, POLICY_SCHEMA, PolicyDraft, PolicyVersion, VersionParams } from './policies.dto';
import { POLICY_EXAMPLES } from './policy-examples';

@ApiTags(Tag.policies)
@Controller('v1/tokens/:symbol/policies')
export class PoliciesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly policies: PolicyQueries,
  ) {}

  /** The document is public, so it leaves third parties' modules to `GET /v1/modules`, which knows who is asking. */
  openApiSchemas(): Record<string, JsonSchema> {
    return policySchemas(builtInModules);
  }

  @Post()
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
  @Route({
    summary: 'Activate a version',
    mayWait: true,
    description:
      'Checks use it at once, and the chain switches to it in one transaction. An earlier version can be activated ' +
      'again; activating the active one changes nothing. If the chain refuses it, the version before stays active.',
    roles: ['compliance'],
    answer: ActivePolicy,
    chain: true,
  })
  activate(@Caller() actor: Actor, @Param() { symbol, version }: VersionParams): Promise<Accepted<ActivationView>> {
    return this.commands.execute(new ActivatePolicy(actor, symbol, version));
  }

  @Get()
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

  @Get(':version')
  @Route({ summary: 'Get a version', roles: READERS, answer: PolicyVersion })
  get(@Caller() actor: Actor, @Param() { symbol, version }: VersionParams): Promise<PolicyView> {
    return this.policies.get(actor.issuerId, symbol, version);
  }
}

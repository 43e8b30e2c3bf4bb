import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  ChangeEndpoint,
  CreateEndpoint,
  DeleteEndpoint,
  type DeliveryView,
  type EndpointView,
  type EndpointWithSecret,
  MAX_ENDPOINTS,
  MAX_LIVE_SECRETS,
  Replay,
  type Replayed,
  RETENTION_DAYS,
  RotateSecret,
  SendTestEvent,
  WebhookQueries,
} from '@gatehouse/domain/webhooks';
import { Caller, PageQuery, Route, Tag } from '../http';
import {
  ChangeWebhookDto,
  CreateWebhookDto,
  DeliveriesQuery,
  Delivery,
  DeliveryParams,
  ReplayDto,
  ReplayResult,
  RotateSecretDto,
  Webhook,
  WebhookParams,
  WebhookWithSecret,
} from './webhooks.dto';

const NO_KEY = '`secret-key-missing`: the platform has no GATEHOUSE_SECRET_KEY to encrypt the secret with.';

@ApiTags(Tag.webhooks)
@Controller('v1/webhooks')
export class WebhooksController {
  constructor(
    private readonly commands: CommandBus,
    private readonly webhooks: WebhookQueries,
  ) {}

  @Post()
  @Route({
    summary: 'Add an endpoint',
    description:
      'Events are signed as Standard Webhooks describes. Copy `secret` from the answer. The example is disabled: give your own URL and enable it.',
    roles: ['admin'],
    status: 201,
    answer: WebhookWithSecret,
    secret: true,
    errors: { 409: `\`too-many-webhooks\`: the issuer has ${MAX_ENDPOINTS}.`, 503: NO_KEY },
  })
  create(@Caller() actor: Actor, @Body() fields: CreateWebhookDto): Promise<EndpointWithSecret> {
    return this.commands.execute(new CreateEndpoint(actor, fields));
  }

  @Get()
  @Route({ summary: 'List the endpoints', roles: ['auditor'], answer: Webhook, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<EndpointView>> {
    return this.webhooks.list(actor.issuerId, query);
  }

  @Get(':id')
  @Route({ summary: 'Read an endpoint', roles: ['auditor'], answer: Webhook })
  get(@Caller() actor: Actor, @Param() { id }: WebhookParams): Promise<EndpointView> {
    return this.webhooks.get(actor.issuerId, id);
  }

  @Patch(':id')
  @Route({ summary: 'Change, enable or disable an endpoint', roles: ['admin'], answer: Webhook })
  change(
    @Caller() actor: Actor,
    @Param() { id }: WebhookParams,
    @Body() fields: ChangeWebhookDto,
  ): Promise<EndpointView> {
    return this.commands.execute(new ChangeEndpoint(actor, id, fields));
  }

  @Delete(':id')
  @Route({ summary: 'Delete an endpoint, with its deliveries', roles: ['admin'], answer: Webhook })
  delete(@Caller() actor: Actor, @Param() { id }: WebhookParams): Promise<EndpointView> {
    return this.commands.execute(new DeleteEndpoint(actor, id));
  }

  @Post(':id/rotate-secret')
  @Route({
    summary: "Replace an endpoint's secret",
    description: 'During the overlap each event carries a signature of the old secret too.',
    roles: ['admin'],
    answer: WebhookWithSecret,
    secret: true,
    errors: { 409: `\`too-many-secrets\`: ${MAX_LIVE_SECRETS} secrets sign already.`, 503: NO_KEY },
  })
  rotate(
    @Caller() actor: Actor,
    @Param() { id }: WebhookParams,
    @Body() { overlapSeconds }: RotateSecretDto,
  ): Promise<EndpointWithSecret> {
    return this.commands.execute(new RotateSecret(actor, id, overlapSeconds));
  }

  @Post(':id/test')
  @Route({
    summary: 'Send a test event',
    description: 'Queues `webhook.test`, whatever the filters. It waits while the endpoint is disabled.',
    roles: ['admin'],
    status: 202,
    answer: Delivery,
  })
  test(@Caller() actor: Actor, @Param() { id }: WebhookParams): Promise<DeliveryView> {
    return this.commands.execute(new SendTestEvent(actor, id));
  }

  @Get(':id/deliveries')
  @Route({
    summary: "List an endpoint's deliveries",
    description: `Newest first. They are kept for ${RETENTION_DAYS} days.`,
    roles: ['auditor'],
    answer: Delivery,
    page: true,
  })
  deliveries(
    @Caller() actor: Actor,
    @Param() { id }: WebhookParams,
    @Query() query: DeliveriesQuery,
  ): Promise<Page<DeliveryView>> {
    return this.webhooks.deliveries(actor.issuerId, id, query);
  }

  @Get(':id/deliveries/:deliveryId')
  @Route({ summary: 'Read a delivery', roles: ['auditor'], answer: Delivery })
  delivery(@Caller() actor: Actor, @Param() { id, deliveryId }: DeliveryParams): Promise<DeliveryView> {
    return this.webhooks.delivery(actor.issuerId, id, deliveryId);
  }

  @Post(':id/deliveries/:deliveryId/replay')
  @Route({
    summary: 'Send an event again',
    description: 'With the same id and body, whether or not it arrived before.',
    roles: ['admin'],
    status: 202,
    answer: ReplayResult,
  })
  replayOne(@Caller() actor: Actor, @Param() { id, deliveryId }: DeliveryParams): Promise<Replayed> {
    return this.commands.execute(new Replay(actor, id, { deliveryId }));
  }

  @Post(':id/replay')
  @Route({
    summary: 'Send again all that has not arrived',
    description: 'After an outage: the deliveries that have failed, and those that wait for a retry.',
    roles: ['admin'],
    status: 202,
    answer: ReplayResult,
  })
  replayAll(@Caller() actor: Actor, @Param() { id }: WebhookParams, @Body() { since }: ReplayDto): Promise<Replayed> {
    return this.commands.execute(new Replay(actor, id, { since }));
  }
}
